"""Nodes that stall, die, restart, run twice or are told to end."""

import itertools
import signal

import pytest
from harness import BEST_EFFORT, FALLBACK, HIGH, Follower, Platoon, SimClock, seconds, wait_for
from platoon_agreement.msg import ControllerStatus, Gossip, ServiceLevel


def test_a_stalled_node_falls_back_and_runs_no_catch_up_rounds(ros):
    platoon = Platoon(ros, [1, 2, 3])
    platoon.wait_for_level(HIGH)
    stalled = platoon[2]

    stalled.process.signal(signal.SIGSTOP)
    platoon.wait_for_level(FALLBACK, rounds=5, among=[1, 3])
    assert list(platoon[1].levels[-1].missing) == [2]
    seen, current = len(stalled.levels), platoon[1].levels[-1].round
    stalled.process.signal(signal.SIGCONT)
    stalled.wait_for_diagnostic("STALLED", "more CPU")
    platoon.wait_for_level(HIGH)

    # The signal may have caught it between deciding a round and publishing it.
    resumed = [m for m in stalled.levels[seen:] if m.round > current - 5]
    assert len(stalled.levels[seen:]) - len(resumed) <= 1
    assert resumed[0].round >= current
    assert (resumed[0].fallback, resumed[0].reason) == (True, ServiceLevel.REASON_STALLED)
    assert set(platoon.outputs(resumed[0].round + 1).values()) == {FALLBACK}
    platoon.check_guarantees()


def test_a_node_restarted_in_mid_round_sits_it_out_and_then_offers_the_fallback(ros):
    clock = SimClock(ros)
    gossip = ros.record("/platoon/gossip", Gossip, BEST_EFFORT)
    platoon = Platoon(ros, [1, 2], {"round_length": 1.0, "raise_hold": 0})
    clock.rate = 4
    platoon.wait_for_level(HIGH, rounds=1)

    clock.rate = 0
    killed_in = int(clock.now) + 1
    clock.jump(killed_in + 0.5)
    wait_for(lambda: [g for g in gossip if (g.sender, g.round) == (2, killed_in)], "its offer")
    platoon[2].process.stop(signal.SIGKILL)
    earlier = {g.incarnation for g in gossip}
    platoon[2].start()
    platoon[2].wait_for_diagnostic("CLOCK_PAUSED", "starting")
    clock.rate = 2
    platoon.wait_for_level(HIGH, rounds=1)

    first = next(g for g in gossip if g.incarnation not in earlier)
    assert first.round > killed_in
    assert first.fallback & 0b10
    assert platoon.outputs(killed_in + 1)[2] == FALLBACK
    assert ServiceLevel.REASON_DUPLICATE_ID not in {m.reason for v in platoon for m in v.levels}
    platoon.check_guarantees()


def test_two_processes_with_one_id_hold_the_fallback_until_one_ends(ros):
    platoon = Platoon(ros, [1, 2])
    platoon.wait_for_level(HIGH)
    twin = ros.start("agreement_node", "/twin", platoon[2].params)

    platoon[2].wait_for(fallback=True, reason=ServiceLevel.REASON_DUPLICATE_ID)
    status = platoon[2].wait_for_diagnostic("two processes use vehicle_id 2", "stop one of them")
    assert status.level == status.ERROR
    platoon.wait_for_level(FALLBACK, rounds=15)

    twin.stop()
    platoon.wait_for_level(HIGH)
    platoon.check_guarantees()


def test_a_node_ignores_its_own_gossip_and_logs_only_changes(ros):
    platoon = Platoon(ros, [1])
    platoon.wait_for_level(HIGH, rounds=20)
    counters = {v.key: v.value for v in platoon[1].wait_for_diagnostic("level high").values}

    assert int(counters["sent"]) >= 20
    assert {v for k, v in counters.items() if k == "accepted" or k.startswith("dropped")} == {"0"}
    outputs = [(m.fallback, m.level) for m in platoon[1].levels]
    changes = sum(a != b for a, b in itertools.pairwise(outputs))
    # Start-up, which the observer may have missed, has three of its own.
    assert 1 <= platoon[1].process.log.count("[INFO]") <= changes + 3


@pytest.mark.parametrize(
    ("difference", "words"),
    [
        ({"members": [2, 1]}, "vehicle 2 has members [2, 1]"),
        ({"round_length": 0.2}, "vehicle 2 has another round_length or level table"),
        ({"high.headway": 0.6}, "vehicle 2 has another round_length or level table"),
    ],
    ids=["members", "round_length", "table"],
)
def test_a_member_with_other_settings_does_not_count_and_is_named(ros, difference, words):
    platoon = Platoon(ros, [1, 2], start=False)
    platoon[1].start()
    platoon[2].start(difference)
    platoon[1].wait_for(reason=ServiceLevel.REASON_CONFIG_MISMATCH, limited_by=2)
    status = platoon[1].wait_for_diagnostic(words, "give all members the same")
    assert status.level == status.ERROR
    assert all(m.fallback for vehicle in platoon for m in vehicle.levels)


@pytest.mark.parametrize(
    ("number", "paused"),
    [(signal.SIGINT, False), (signal.SIGTERM, True)],
    ids=["SIGINT", "SIGTERM on a paused clock"],
)
def test_a_signal_ends_each_node_with_a_last_safe_message(ros, number, paused):
    clock = SimClock(ros) if paused else None
    platoon = Platoon(ros, [1, 2])
    follower = Follower(ros, platoon[2], ahead=platoon[1])
    follower.wait_for(mode=ControllerStatus.MODE_COOPERATIVE)
    wait_for(lambda: follower.speeds and follower.accelerations, "commands")
    if clock:
        clock.rate = 0

    # A node whose last messages take over 0.9 s kills itself, and so has another status.
    assert follower.process.stop(number) == 0
    wait_for(lambda: follower.statuses[-1].cause == ControllerStatus.CAUSE_SHUTDOWN, "its status")
    wait_for(lambda: follower.speeds[-1].twist.linear.x == 0, "a speed of 0")
    wait_for(lambda: follower.accelerations[-1].accel.linear.x <= -3, "braking")

    assert platoon[2].process.stop(number) == 0
    wait_for(lambda: platoon[2].levels[-1].reason == ServiceLevel.REASON_SHUTDOWN, "its farewell")
    last = platoon[2].levels[-1]
    assert (last.fallback, last.level, last.headway) == (True, 0, 1.5)
    assert seconds(last.valid_until) <= seconds(last.header.stamp)
    platoon.check_guarantees()
