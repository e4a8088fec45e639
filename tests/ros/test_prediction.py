"""Real nodes behind radio_sim_node measure what `platoon reliability` predicts.

With PLATOON_PREDICTION_ROUNDS set, it runs more cases for that many rounds. Pass -rP to see them.
"""

import json
import math
import os
import subprocess

import pytest
from harness import BEST_EFFORT, HIGH, Platoon, wait_for
from platoon_agreement.msg import Gossip

LONG_RUN = os.environ.get("PLATOON_PREDICTION_ROUNDS")
ROUNDS = int(LONG_RUN or 200)
# Vehicles, round length, schedule, loss and mean burst. Each fails a good part of its rounds.
CASES = [
    (3, 0.1, "adaptive", 0.65, 0.0),
    (4, 0.1, "periodic", 0.35, 0.0),
    (4, 0.1, "adaptive", 0.4, 0.1),
    (2, 0.26, "adaptive", 0.7, 0.0),
]


def predict(vehicles, round_length, gossip, loss, mean_burst, extra=""):
    command = (
        f"platoon reliability --json --rounds 20000 --clock-spread 0 --vehicles {vehicles}"
        f" --round-length {round_length} --gossip {gossip} --loss {loss}"
        f" --mean-burst {mean_burst} {extra}"
    )
    answer = json.loads(subprocess.check_output(command.split()))
    return answer["all_high_share"], answer["messages_per_second"]


def measure(ros, vehicles, round_length, gossip, loss, mean_burst):
    ros.start("radio_sim_node", "", {"vehicles": vehicles, "loss": loss, "mean_burst": mean_burst})
    topics = {"gossip_send_topic": "gossip_tx", "gossip_receive_topic": "gossip_rx"}
    params = topics | {"round_length": round_length, "gossip": gossip, "raise_hold": 0}
    platoon = Platoon(ros, range(1, vehicles + 1), params)
    sent = [ros.record(f"{v.namespace}/gossip_tx", Gossip, BEST_EFFORT) for v in platoon]
    wait_for(lambda: all(sent), "gossip from every vehicle")
    # Relaying can reach High before every link is discovered, so allow a little longer.
    first = platoon.wait_for_level(HIGH, rounds=1) + 10
    rounds = range(first, first + ROUNDS)
    wait_for(
        lambda: all(vehicle.levels[-1].round > rounds[-1] for vehicle in platoon),
        f"{ROUNDS} rounds",
        timeout=ROUNDS * round_length + 30,
    )
    platoon.check_guarantees()
    all_high = set(rounds).intersection(
        *({m.round for m in vehicle.levels[:] if m.level == HIGH} for vehicle in platoon)
    )
    messages = sum(m.round in rounds for own in sent for m in own[:])
    return len(all_high) / ROUNDS, messages / (vehicles * ROUNDS * round_length)


@pytest.mark.timeout(120 + ROUNDS)
@pytest.mark.parametrize("case", CASES if LONG_RUN else CASES[:1], ids=str)
def test_real_nodes_do_as_the_simulator_predicts(ros, case):
    share, rate = measure(ros, *case)
    idle_share, idle_rate = predict(*case)
    # Other tests share the cores, so the nodes may do as the simulator says of a busy computer.
    busy_share, busy_rate = predict(*case, "--wake-latency 0.005 --jitter 0.005")
    # One miss fails two rounds, which triples the variance at most.
    deviation = math.sqrt(3 * idle_share * (1 - idle_share) / ROUNDS)
    print(
        f"\n{case}: measured {share:.1%} ± {deviation:.1%} at {rate:.1f}/s;"
        f" predicted {idle_share:.1%} at {idle_rate:.1f}/s,"
        f" or {busy_share:.1%} at {busy_rate:.1f}/s when busy"
    )
    low, high = sorted([idle_share, busy_share])
    assert low - 3.5 * deviation <= share <= high + 3.5 * deviation < 1
    assert 0.9 * min(idle_rate, busy_rate) <= rate <= 1.1 * max(idle_rate, busy_rate)
