"""Real nodes on clocks that start late, pause, race, jump and disagree."""

import re
import time

import psutil
import pytest
from harness import FALLBACK, HIGH, Follower, Platoon, SimClock
from platoon_agreement.msg import ControllerStatus, ServiceLevel

NO_HOLD = {"raise_hold": 0}


def assert_idle(processes, duration):
    """A node that spun on a clock that does not move would take all the CPU that it can get."""

    def used():
        return [sum(psutil.Process(process.pid).cpu_times()[:2]) for process in processes]

    before = used()
    time.sleep(duration)
    assert max(b - a for a, b in zip(before, used(), strict=True)) < 0.1 * duration


def assert_no_round_runs_twice(platoon):
    for vehicle in platoon:
        rounds = [message.round for message in vehicle.levels]
        assert rounds == sorted(set(rounds))


def test_a_clock_that_is_zero_for_five_seconds_and_then_sixty(ros):
    clock = SimClock(ros, start=0.0, rate=0, hertz=100)
    platoon = Platoon(ros, [1, 2], NO_HOLD)
    follower = Follower(ros, platoon[2], ahead=platoon[1])
    platoon[1].wait_for_diagnostic("NO_CLOCK", "use_sim_time")
    assert_idle([platoon[1].process, follower.process], 4.0)
    assert not (platoon[1].levels or platoon[2].levels or follower.speeds)

    clock.jump(60.0)
    clock.rate = 1
    follower.wait_for(mode=ControllerStatus.MODE_COOPERATIVE)
    first = platoon[1].levels[0]
    assert (first.round > 600, first.reason) == (True, ServiceLevel.REASON_STARTING)
    platoon.check_guarantees()


def test_a_paused_clock_runs_no_rounds_and_resumes_where_it_was(ros):
    clock = SimClock(ros, hertz=100)
    platoon = Platoon(ros, [1, 2], NO_HOLD)
    platoon.wait_for_level(HIGH)

    clock.rate = 0
    platoon[1].wait_for_diagnostic("CLOCK_PAUSED", "resume")
    seen = len(platoon[1].levels)
    assert_idle([platoon[1].process], 1.5)
    assert len(platoon[1].levels) == seen

    clock.rate = 1
    platoon.wait_for_level(HIGH)
    assert_no_round_runs_twice(platoon)
    platoon.check_guarantees()


@pytest.mark.parametrize(("rate", "hertz"), [(0.2, 100), (5, 400), (1, 40)])
def test_rounds_follow_a_clock_that_is_slow_fast_or_coarse(ros, rate, hertz):
    SimClock(ros, rate=rate, hertz=hertz)
    platoon = Platoon(ros, [1, 2, 3], NO_HOLD)
    platoon.wait_for_level(HIGH, rounds=4)
    for message in platoon[1].levels:
        stamp = message.header.stamp
        assert message.round == stamp.sec * 10 + stamp.nanosec // 10**8
    assert_no_round_runs_twice(platoon)
    platoon.check_guarantees()


def test_a_clock_that_jumps_from_100_to_0_starts_both_nodes_afresh(ros):
    clock = SimClock(ros, start=100.0)
    platoon = Platoon(ros, [1, 2], NO_HOLD)
    follower = Follower(ros, platoon[2], ahead=platoon[1])
    follower.wait_for(mode=ControllerStatus.MODE_COOPERATIVE)
    platoon.check_guarantees()

    clock.jump(0.0)
    platoon[1].wait_for_diagnostic("CLOCK_JUMP", "simulator reset")
    follower.wait_for(mode=ControllerStatus.MODE_COOPERATIVE)
    assert follower.statuses[-1].header.stamp.sec < 100
    assert platoon.wait_for_level(HIGH) < 1000

    for vehicle in platoon:
        first = next(message for message in vehicle.levels if message.round < 1000)
        assert (first.fallback, first.reason) == (True, ServiceLevel.REASON_CLOCK_JUMP)
    platoon.check_guarantees()


def test_two_clock_publishers_5_ms_apart_reset_nothing(ros):
    # With ticks of 2.5 ms, time steps back at every other message, across boundaries too.
    SimClock(ros, rate=0.5).also_publish("/clock", -0.005)
    platoon = Platoon(ros, [1, 2], NO_HOLD)
    platoon.wait_for_level(HIGH, rounds=10)
    assert ServiceLevel.REASON_CLOCK_JUMP not in {m.reason for v in platoon for m in v.levels}
    assert_no_round_runs_twice(platoon)
    platoon.check_guarantees()


def start_with_clock_ahead(ros, platoon, offset):
    """Vehicle 2 gets a clock of its own."""
    ros.clock.also_publish("/other_clock", offset)
    platoon[2].odometry.stamp_offset = offset
    platoon[1].start()
    platoon[2].start(remap={"/clock": "/other_clock"})


def test_a_peer_whose_clock_is_300_ms_off_is_named_with_its_offset(ros):
    SimClock(ros)
    platoon = Platoon(ros, [1, 2], start=False)
    start_with_clock_ahead(ros, platoon, 0.3)

    for vehicle, other, side in [(1, 2, "ahead"), (2, 1, "behind")]:
        platoon[vehicle].wait_for(reason=ServiceLevel.REASON_CLOCK_OFFSET, limited_by=other)
        status = platoon[vehicle].wait_for_diagnostic(f"clock of vehicle {other}", "chrony")
        text = " ".join(value.value for value in status.values)
        offset = re.search(rf"is ([\d.]+) s {side}", text)[1]
        assert float(offset) == pytest.approx(0.3, abs=0.06)
    assert all(message.fallback for vehicle in platoon for message in vehicle.levels)


def test_gossip_for_the_next_round_is_kept_until_it_starts(ros):
    clock = SimClock(ros, rate=2)
    params = NO_HOLD | {"round_length": 0.5, "gossip": "periodic"}
    platoon = Platoon(ros, [1, 2], params, relay=True, start=False)

    def is_early(gossip):
        return clock.now < gossip.round * 0.5 - 0.05

    platoon.relay.drops = lambda gossip, receiver: receiver == 1 and not is_early(gossip)
    start_with_clock_ahead(ros, platoon, 0.2)
    platoon.wait_for_level(HIGH)

    platoon.relay.drops = lambda _, receiver: receiver == 1
    platoon.wait_for_level(FALLBACK, rounds=1)
    platoon.check_guarantees()
