"""Braking limits on real nodes, with config/close.yaml."""

import math

import pytest
import yaml
from harness import ROOT, Follower, Platoon, seconds, wait_for
from platoon_agreement.msg import BrakingLimits, BrakingStatus, ControllerStatus
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

TABLE = ROOT / "config/close.yaml"
CLOSE = 3


def close_parameters():
    return yaml.safe_load(TABLE.read_text())["/**"]["ros__parameters"]


class Pair:
    """A leader with better brakes, and its follower. Each has both nodes."""

    def __init__(self, ros, gap=14.0):
        self._ros = ros
        self.limits = {id: ros.record(f"/v{id}/limits", BrakingLimits) for id in (1, 2)}
        self.braking = ros.record("/v1/braking_status", BrakingStatus)
        params = close_parameters() | {"state_timeout": 3.0}
        self.platoon = Platoon(ros, [1, 2], params)
        self.follower = Follower(ros, self.platoon[2], self.platoon[1], params, 20.0, gap)
        leader = {"cruise_speed": 20.0, "max_braking": 9.0, "dead_time": 0.1}
        ros.start("controller_node", "/v1", params | leader)

    def wait_for(self, vehicle, holds, what):
        messages = self.limits[vehicle]
        start = len(messages)
        return wait_for(
            lambda: next(filter(holds, messages[start:]), None), lambda: f"{what}: {messages[-1:]}"
        )

    def promised(self, limit):
        """The follower's next word that it may rely on that limit."""
        return self.wait_for(2, lambda it: it.members[0].limit == limit, f"a promise of {limit}")

    def set_braking(self, vehicle, value):
        wish = Parameter("max_braking", value=value).to_parameter_msg()
        service = f"/v{vehicle}/controller/set_parameters"
        return self._ros.call(service, SetParameters, parameters=[wish]).results[0]


def test_a_promise_reaches_the_follower_and_outlasts_its_givers_node(ros):
    pair = Pair(ros)
    told = pair.promised(6.349)
    ahead, own = told.members
    assert (ahead.capability.hardest_braking, ahead.capability.dead_time) == (9.0, 0.1)
    assert own.limit == told.wanted_limit == math.inf, "nobody is behind the follower"
    assert seconds(ahead.valid_until) == pytest.approx((ahead.round + 1) / 10 + 20)
    wait_for(lambda: any(it.promise == 6.349 for it in pair.braking), "the controller's offer")
    pair.follower.wait_for(level=CLOSE, mode=ControllerStatus.MODE_COOPERATIVE)

    pair.platoon[1].process.stop()
    pair.platoon[2].wait_for(fallback=True)
    trusted = pair.promised(6.349).members[0]
    last_word = pair.limits[1][-1]
    assert last_word.own_limit <= 6.349
    assert seconds(last_word.own_until) > seconds(trusted.valid_until)

    pair.platoon[1].start()
    restarted = pair.wait_for(1, lambda it: it.assumed, "the restarted node")
    assert restarted.own_limit == 3.2
    assert seconds(restarted.own_until) > seconds(trusted.valid_until)
    pair.platoon.check_guarantees()


def test_lowering_max_braking_while_driving_reaches_the_other_vehicle_and_moves_the_limit(ros):
    # Room for the weaker brakes. These cars never slow down, so any braking would seem to fail.
    pair = Pair(ros, gap=50.0)
    pair.promised(6.349)

    assert pair.set_braking(1, 7.0).successful
    told = pair.wait_for(2, lambda it: it.members[0].capability.sure_braking == 7.0, "a wet road")
    assert told.members[0].capability.hardest_braking == 9.0, "a dry patch may come at any time"

    assert pair.set_braking(2, 5.0).successful
    assert pair.promised(3.968).members[1].capability.sure_braking == 5.0
    refused = pair.set_braking(2, -1.0)
    assert not refused.successful and "max_braking" in refused.reason


@pytest.mark.parametrize("node", ["agreement_node", "controller_node"])
def test_a_binding_level_is_refused_in_format_1(ros, node):
    rules = ["-p", "vehicle_id:=1", "-p", "gossip_format:=1"]
    process = ros.run([node, "--ros-args", "--params-file", TABLE, *rules])
    assert process.wait() == 2
    [line] = process.log.splitlines()
    assert "close.binding" in line and "gossip_format 2" in line
