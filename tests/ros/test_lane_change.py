"""examples/lane_change.py beside real agreement nodes, on a radio that loses 30 %."""

import random
import re
import signal

from harness import Platoon, assert_safe, wait_for
from std_msgs.msg import Bool, UInt8

MOVE, SIGNAL, HOLD = "move to lane 2", "signal for lane 2", "hold"


def test_all_change_lanes_together_and_only_while_all_consent(ros):
    platoon, dice = Platoon(ros, [1, 2, 3], relay=True), random.Random(1)
    deaf, blocked = set(), {3}
    platoon.relay.drops = lambda _, receiver: receiver in deaf or dice.random() < 0.3
    examples = {it.id: ros.start("lane_change", it.namespace) for it in platoon}
    clear = {it.id: ros.publisher(f"{it.namespace}/lane_clear", Bool) for it in platoon}
    ros.repeat(0.05, lambda: [it.publish(Bool(data=k not in blocked)) for k, it in clear.items()])
    wanted, lane = ros.publisher("/v1/wanted_lane", UInt8), UInt8(data=1)
    ros.repeat(0.1, lambda: wanted.publish(lane))

    def decisions():
        """For each round that all have decided, the set of their decisions."""
        logs = [dict(re.findall(r"round (\d+): (.+)\n", it.log)) for it in examples.values()]
        common = set.intersection(*map(set, logs))
        return {int(number): {log[number] for log in logs} for number in sorted(common, key=int)}

    def all_decide(decision, rounds=3):
        start = len(decisions())
        wait_for(
            lambda: [*decisions().values()][start:][-rounds:] == [{decision}] * rounds, decisions
        )

    all_decide(HOLD, rounds=30)
    assert set.union(*decisions().values()) == {HOLD}, "vehicle 3 has no room"
    # A fallback may swallow the whole notice. The leader then asks again.
    for _ in range(5):
        blocked.add(3)
        for number in (1, 2):
            lane.data = number
            platoon[1].wait_rounds(4)
        blocked.clear()
        all_decide(MOVE)
        if {SIGNAL} in decisions().values():
            break
    assert {SIGNAL} in decisions().values()
    for _ in range(3):
        deaf.add(2)
        all_decide(HOLD)
        deaf.clear()
        all_decide(MOVE)

    split = {number for number, said in decisions().items() if len(said) > 1}
    assert split, "vehicle 2 falls back a round before the others"
    assert_safe(not any(number + 1 in split for number in split), decisions())
    assert_safe(all(len(said - {HOLD}) <= 1 for said in decisions().values()), decisions())

    examples.pop(3).stop(signal.SIGKILL)
    all_decide(HOLD, rounds=10)
    assert platoon.relay.dropped > 100
    platoon.check_guarantees()
