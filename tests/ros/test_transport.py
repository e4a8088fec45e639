"""Neither a process that dies on board nor a listener out of reach holds up the controller."""

import os

import pytest
from geometry_msgs.msg import AccelStamped, TwistStamped
from harness import Follower, Platoon, shared_memory_ports, unavailable, wait_for
from platoon_agreement.msg import ControllerStatus as Status
from testbed import PROFILE, Fleet, why_unavailable


@pytest.fixture
def namespaces():
    if why := why_unavailable():
        unavailable(why)


def follow(fleet):
    follower = Follower(fleet.agents[2], fleet[2], ahead=fleet[1])
    follower.wait_for(mode=Status.MODE_COOPERATIVE)
    return follower


@pytest.mark.parametrize("profile", [PROFILE, None], ids=["profile", "no profile"])
def test_on_a_vehicle_the_nodes_share_no_lock_with_any_process(namespaces, tmp_path, profile):
    with Fleet(tmp_path, [1, 2], profile=profile) as fleet:
        follower = follow(fleet)
        assert shared_memory_ports(fleet.agents[2].process.pid), "the stack lost shared memory"
        assert not shared_memory_ports(fleet[2].process.pid)
        assert not shared_memory_ports(follower.process.pid)


def test_nor_do_they_under_the_localhost_profile(ros):
    platoon = Platoon(ros, [1, 2])
    follower = Follower(ros, platoon[2], ahead=platoon[1])
    follower.wait_for(mode=Status.MODE_COOPERATIVE)
    for pid in (platoon[2].process.pid, follower.process.pid, os.getpid()):
        assert not shared_memory_ports(pid)


def test_laptops_out_of_reach_do_not_crowd_out_the_commands_on_board(namespaces, tmp_path):
    with Fleet(tmp_path, [1, 2]) as fleet:
        follow(fleet)
        recorder, plotter, host = fleet.add_agent(100), fleet.add_agent(101), fleet.radio.hosts[2]
        topics = {"cmd_vel": TwistStamped, "cmd_accel": AccelStamped, "controller_status": Status}
        heard = [recorder.record(f"/v2/{topic}", kind) for topic, kind in topics.items()]
        heard.append(plotter.record("/v2/cmd_vel", TwistStamped))
        wait_for(lambda: all(heard), "the laptops to hear the controller")

        # Without a carrier the host forgets its neighbours, and queues what it has for them.
        with fleet.radio.interface_down(2, "carrier"):
            wait_for(lambda: host.bytes_waiting() > 220_000, "more than a default socket holds")
            # The count also has what the interface dropped before the kernel saw the carrier go.
            refused = host.udp_counters()["SndbufErrors"]
            fleet.watch(30)
            assert host.udp_counters()["SndbufErrors"] == refused
