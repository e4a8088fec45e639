"""radio_sim_node and road_sim_node by themselves, and the template of their parameters."""

import re
import subprocess

import pytest
import yaml
from geometry_msgs.msg import Accel, AccelStamped, TwistStamped, Vector3
from harness import (
    BEST_EFFORT,
    FALLBACK,
    HIGH,
    ROOT,
    Platoon,
    SimClock,
    seconds,
    wait_for,
)
from nav_msgs.msg import Odometry
from platoon_agreement.msg import (
    ControllerStatus,
    FrontTarget,
    Gossip,
    ServiceLevel,
    VehicleState,
)
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock
from std_msgs.msg import String
from std_srvs.srv import Trigger

TEMPLATE = ROOT / "config" / "simulation.yaml"


class Air:
    """Three cars that send numbered gossip through a radio_sim_node."""

    def __init__(self, ros, params):
        self._ros = ros
        self._senders = {k: ros.publisher(f"/car{k}/gossip_tx", Gossip) for k in (1, 2, 3)}
        self._heard = {k: ros.record(f"/car{k}/gossip_rx", Gossip, BEST_EFFORT) for k in (1, 2, 3)}
        ros.start("radio_sim_node", params={"namespaces": ["car1", "car2", "car3"]} | params)
        wait_for(self._is_connected, "every link")

    def _is_connected(self):
        for sender in self._senders:
            self.send(sender, 0)
        return all(len({m.sender for m in heard[:]}) == 2 for heard in self._heard.values())

    def send(self, sender, number, x=0.0):
        state = VehicleState(x=x, flags=VehicleState.HAS_MOTION)
        self._senders[sender].publish(Gossip(sender=sender, round=number, newest=state))

    def heard(self, sender, receiver):
        return [m.round for m in self._heard[receiver][:] if m.sender == sender and m.round]

    def set(self, **values):
        given = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        return self._ros.call("/radio_sim/set_parameters", SetParameters, parameters=given).results


def test_the_radio_loses_its_share_on_each_link_and_echoes_nothing(ros):
    air = Air(ros, {})
    air.set(loss=0.3, outages=["start: 0, from: 1, to: 3"])
    for number in range(1, 401):
        air.send(1, number)
        if number % 20 == 0:
            wait_for(lambda n=number: max(air.heard(1, 2), default=0) > n - 10, "the radio")
    assert len(air.heard(1, 2)) == pytest.approx(280, abs=40)
    assert air.heard(1, 1) == air.heard(1, 3) == []

    (refusal,) = air.set(loss=15.0)
    assert not refusal.successful and "0.15 for 15 %" in refusal.reason


def test_the_radio_delays_by_simulation_time(ros):
    clock = SimClock(ros)
    air = Air(ros, {"delay": 0.5})
    clock.rate = 0
    ros.wait_for_diagnostic("/radio_sim", "stands still")
    air.send(1, 7)
    ros.wait_for_diagnostic("/radio_sim", "stands still")
    clock.jump(clock.now + 0.45)
    ros.wait_for_diagnostic("/radio_sim", "stands still")
    assert air.heard(1, 2) == []
    clock.jump(clock.now + 0.06)
    wait_for(lambda: air.heard(1, 2) == air.heard(1, 3) == [7], "the delivery")


def test_the_radio_fades_with_the_distance_that_the_gossip_states(ros):
    air = Air(ros, {"range": 300.0})
    air.send(3, 1, x=5000.0)
    air.send(2, 1, x=10.0)
    wait_for(lambda: air.heard(2, 1), "the near car")
    for number in range(1, 11):
        air.send(1, number)
    wait_for(lambda: len(air.heard(1, 2)) == 10, "all ten")
    assert air.heard(1, 3) == air.heard(3, 1) == []


def test_a_scripted_outage_makes_real_nodes_fall_back_in_its_rounds(ros):
    clock = SimClock(ros, start=100.0, rate=0)
    topics = {"gossip_send_topic": "gossip_tx", "gossip_receive_topic": "gossip_rx"}
    platoon = Platoon(ros, [1, 2], topics)
    outage = "start: 50, duration: 1.5, vehicle: 2"
    ros.start("radio_sim_node", params={"vehicles": 2, "loss": 0.15, "outages": [outage]})
    ros.wait_for_diagnostic("/radio_sim", "stands still")
    clock.rate = 1
    platoon.wait_for_level(HIGH)
    clock.jump(149.0)
    wait_for(lambda: clock.now > 151.5, "the end of the outage")
    platoon.wait_for_level(HIGH)
    assert all(set(platoon.outputs(n).values()) == {FALLBACK} for n in range(1503, 1516))


def test_the_road_waits_for_its_vehicle_then_obeys_it_through_a_lag(ros, tmp_path):
    scenario = tmp_path / "one.yaml"
    scenario.write_text(
        "{format: 1, vehicles: 1, duration: 99, leader_speed: 20,"
        " events: [{at: 0, event: note, caption: Off we go.}]}"
    )
    clock = SimClock(ros)
    odometry = ros.record("/car/odom", Odometry)
    truth = ros.record("/car/ground_truth", Odometry)
    radar = ros.record("/car/front_target", FrontTarget)
    wishes = ros.record("/car/cmd_vel_in", TwistStamped)
    starts, events = ros.record("/sim/start", Clock), ros.record("/sim/events", String)
    params = {"scenario": str(scenario), "namespaces": ["car"], "autostart": False}
    ros.start("road_sim_node", params=params)
    ros.wait_for_diagnostic("/road_sim", "no service_level has come in car")
    assert not odometry

    command = AccelStamped()
    says = {
        "cmd_accel": command,
        "service_level": ServiceLevel(),
        "controller_status": ControllerStatus(),
    }
    for topic, message in says.items():
        publisher = ros.publisher(f"/car/{topic}", type(message))
        ros.repeat(0.05, lambda p=publisher, m=message: p.publish(m))
    ros.wait_for_diagnostic("/road_sim", "waiting for a call of ~/start")
    assert not starts and not events
    assert ros.call("/road_sim/start", Trigger).success
    wait_for(lambda: starts and events, "the start")
    assert [event.data for event in events] == ["Off we go."]
    assert not ros.call("/road_sim/start", Trigger).success

    command.accel = Accel(linear=Vector3(x=-2.0))
    wait_for(lambda: truth[-1].twist.twist.linear.x < 17, "the braking")
    speeds = [(seconds(m.header.stamp), m.twist.twist.linear.x) for m in truth[:]]
    onset = max(time for time, speed in speeds if speed == 20)
    # With a lag of 0.5 s, 2 m/s² take 1.99 s to shed 3 m/s; with none they would take 1.5 s.
    assert min(time for time, speed in speeds if speed < 17) - onset == pytest.approx(2, abs=0.1)
    measured = [m.twist.twist.linear.x for m in odometry if seconds(m.header.stamp) < onset]
    assert 0.01 < max(abs(speed - 20) for speed in measured) < 0.3
    assert wishes[-1].twist.linear.x == 20 and not radar[-1].detected

    clock.jump(10.0)
    wait_for(lambda: seconds(starts[-1].clock) < 100 and len(events) == 2, "a second pass")


@pytest.mark.parametrize(
    ("executable", "rule", "words"),
    [
        ("radio_sim_node", "loss:=1.5", "from 0 to 1"),
        ("radio_sim_node", "vehicles:=0", "from 1 to 64"),
        ("radio_sim_node", "namespaces:=[a, /a]", "twice"),
        ("radio_sim_node", "outages:=['at: 3']", "start: 20, duration: 5"),
        ("radio_sim_node", "outages:=['start: 3, vehicle: 5']", "no vehicle 5"),
        ("road_sim_node", "scenario:=absent", "neither a file nor a built-in"),
        ("road_sim_node", "leader_speed:=absent.csv", "absent.csv"),
        ("road_sim_node", "namespaces:=[a, b c]", "namespaces"),
        ("marker_node", "vehicle_length:=0", "from 0.01 to 100"),
    ],
)
def test_a_bad_parameter_is_refused_with_its_remedy(ros, executable, rule, words):
    process = ros.run([executable, "--ros-args", "-p", rule])
    assert process.wait() == 2
    assert words in process.log


@pytest.mark.parametrize(
    ("executable", "name"),
    [("road_sim_node", "road_sim"), ("radio_sim_node", "radio_sim"), ("marker_node", "markers")],
)
def test_the_template_gives_every_parameter_as_the_node_does(ros, executable, name):
    listing = subprocess.run([executable, "--help"], capture_output=True, text=True, check=True)
    rows = re.findall(r"^  (\w+): (.*)\n      (.*)$", listing.stdout, re.MULTILINE)
    sections = yaml.safe_load(TEMPLATE.read_text())
    given = sections["/**"]["ros__parameters"] | sections[f"/**/{name}"]["ros__parameters"]
    assert given == {key: yaml.safe_load(value) for key, value, _ in rows if value != "unset"}
    prose = re.sub(r"\s*\n\s*(# )?", " ", TEMPLATE.read_text())
    assert [key for key, _, meaning in rows if f"{meaning} {key}:" not in prose] == []

    process = ros.run([executable, "--ros-args", "--params-file", TEMPLATE])
    wait_for(lambda: ros.diagnostics(f"/{name}"), lambda: f"its diagnostics: {process.log}")
