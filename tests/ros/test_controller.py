"""The real controller node: its watchdog, its inputs and its outputs."""

import itertools
import math
import signal

import pytest
from geometry_msgs.msg import Twist
from harness import HIGH, Follower, Platoon, seconds, stamp, wait_for
from platoon_agreement.msg import ControllerStatus as Status
from platoon_agreement.msg import ServiceLevel
from sensor_msgs.msg import LaserScan, Range


@pytest.mark.parametrize("failure", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "stopped"])
def test_the_watchdog_ends_cooperation_when_the_last_level_expires(ros, failure):
    platoon = Platoon(ros, [1, 2])
    follower = Follower(ros, platoon[2], ahead=platoon[1])
    follower.wait_for(mode=Status.MODE_COOPERATIVE, level=HIGH, predecessor=1)

    platoon[2].process.signal(failure)
    # Its level for this round may have reached the controller and not the observer.
    expiry = math.ceil(ros.now() * 10) / 10 + 0.05
    ros.wait_for_diagnostic(follower.node_name, "LEVEL_EXPIRED", "check that agreement_node runs")
    follower.wait_for(mode=Status.MODE_ACC, cause=Status.CAUSE_LEVEL_EXPIRED)
    platoon[1].wait_for(fallback=True)

    wait_for(lambda: seconds(follower.statuses[-1].header.stamp) > expiry + 0.2, "later steps")
    statuses = follower.statuses[:]
    stamps = [seconds(status.header.stamp) for status in statuses]
    later = {(s.level, s.mode) for s, at in zip(statuses, stamps, strict=True) if at > expiry}
    if any(b - a > 0.1 and b > expiry - 0.5 for a, b in itertools.pairwise(stamps)):
        # The guard brakes briefly after a step that waited for a core.
        later.discard((0, Status.MODE_EMERGENCY))
    assert later == {(0, Status.MODE_ACC)}
    platoon.check_guarantees()


def test_a_dead_radar_stops_the_vehicle_and_lowers_the_platoon(ros):
    platoon = Platoon(ros, [1, 2])
    follower = Follower(ros, platoon[2], ahead=platoon[1], params={"sensor_timeout": 0.5})
    follower.wait_for(mode=Status.MODE_COOPERATIVE)

    follower.radar_is_silent = True
    follower.wait_for(mode=Status.MODE_STOPPING, cause=Status.CAUSE_STALE_SENSOR)
    wait_for(lambda: follower.accelerations[-1].accel.linear.x < -1, "braking")
    platoon[1].wait_for(level=0, fallback=False, reason=ServiceLevel.REASON_CONTROLLER_FAULT)
    status = ros.wait_for_diagnostic(follower.node_name, "raise sensor_timeout")
    assert status.level == status.ERROR
    platoon.check_guarantees()


def test_a_dead_controller_lowers_the_platoon(ros):
    platoon = Platoon(ros, [1, 2], {"state_timeout": 1.0})
    follower = Follower(ros, platoon[2], ahead=platoon[1])
    follower.wait_for(mode=Status.MODE_COOPERATIVE)
    follower.process.stop(signal.SIGKILL)
    platoon[1].wait_for(level=0, reason=ServiceLevel.REASON_CONTROLLER_FAULT, limited_by=2)


@pytest.mark.parametrize("topic", ["front_range", "scan"])
def test_a_leader_behind_a_stack_reads_a_plain_sensor_and_writes_a_plain_twist(ros, topic):
    leader = Platoon(ros, [1])[1]
    leader.odometry.speed = 2.0
    commands = ros.record("/v1/cmd_vel", Twist)
    statuses = ros.record("/v1/controller_status", Status)
    reading = {
        "front_range": Range(min_range=0.1, max_range=100.0, range=60.0),
        "scan": LaserScan(
            angle_min=-0.01,
            angle_max=0.01,
            angle_increment=0.01,
            range_max=100.0,
            ranges=[60.0] * 3,
        ),
    }[topic]
    sensor = ros.publisher(f"/v1/{topic}", type(reading))
    stack = ros.publisher("/v1/cmd_vel_in", Twist)
    wish = Twist()
    wish.linear.x, wish.angular.z = 2.0, 0.2

    def publish():
        reading.header.stamp = stamp(ros.now())
        sensor.publish(reading)
        stack.publish(wish)

    ros.repeat(0.05, publish)
    timeouts = dict.fromkeys(["state_timeout", "sensor_timeout", "cmd_vel_in_timeout"], 3)
    ros.start("controller_node", "/v1", {"cruise_speed": 10, "stamped_cmd_vel": False} | timeouts)

    wait_for(lambda: statuses and abs(statuses[-1].gap - 60) < 1, "the target at 60 m")
    turning = wait_for(lambda: [c for c in commands if c.angular.z > 0], "a turn")[-1]
    assert turning.angular.z / turning.linear.x == pytest.approx(0.1)
