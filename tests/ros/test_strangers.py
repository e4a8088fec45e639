"""Gossip that is forged, broken, foreign or far too much, against real agreement nodes."""

import copy
import math

import pytest
from harness import FALLBACK, HIGH, MEDIUM, Platoon, wait_for
from platoon_agreement.msg import ServiceLevel
from rcl_interfaces.srv import GetParameters, ListParameters
from rclpy.serialization import serialize_message
from testbed import Starvation, current_round, flood_command, foreign_gossip

SECRET = "the-platoon-s-own-secret-0123456789"


def key_file(ros, secret=SECRET):
    path = ros.folder / f"key-{len(secret)}"
    path.write_text(secret + "\n")
    return str(path)


def counter(ros, vehicle, name):
    last = ros.diagnostics(vehicle.node_name)[-1:]
    return sum(int(item.value) for status in last for item in status.values if item.key == name)


def wait_for_count(ros, vehicle, name, least):
    wait_for(
        lambda: counter(ros, vehicle, name) >= least,
        lambda: f"{name} to reach {least} from {counter(ros, vehicle, name)}",
    )


def tamper(platoon, forge, *, instead):
    """Gives vehicle 1 what `forge` makes of vehicle 2's gossip: first, or `instead` of that.

    Returns the first round for which only that can have decided its output.
    """

    def drops(gossip, receiver):
        if receiver == 1:
            copied = copy.deepcopy(gossip)
            platoon.relay.outputs[1].publish(forge(copied) or copied)
        return receiver == 1 and instead

    platoon.relay.drops = drops
    return current_round() + 3


def levels_from(vehicle, first, count):
    wait_for(lambda: vehicle.levels[-1].round >= first + count - 1, f"round {first + count - 1}")
    return [m for m in vehicle.levels[:] if m.round >= first]


def raise_offers(gossip):
    for datum in gossip.data:
        datum.level = HIGH


def unsigned(gossip):
    raise_offers(gossip)
    gossip.mac = []


def test_with_a_key_forged_gossip_changes_nothing_and_is_counted(ros):
    platoon = Platoon(ros, [1, 2], {"key_file": key_file(ros), "raise_hold": 0}, relay=True)
    victim = platoon[1]
    high_round = platoon.wait_for_level(HIGH)
    old = next(g for g in platoon.relay.heard[:] if (g.sender, g.round) == (2, high_round - 1))
    platoon[2].odometry.position_variance = 4.0
    lowered = platoon.wait_for_level(MEDIUM)

    def redated(gossip):
        forged = copy.deepcopy(old)
        forged.round, forged.stamp = gossip.round, gossip.stamp
        return forged

    forgeries = [
        (unsigned, "dropped_unauthenticated"),
        (raise_offers, "dropped_unauthenticated"),
        (lambda _: old, "dropped_other_round"),
        (redated, "dropped_unauthenticated"),
    ]
    for forge, name in forgeries:
        before = counter(ros, victim, name)
        tamper(platoon, forge, instead=False)
        platoon.wait_for_level(MEDIUM)
        first = tamper(platoon, forge, instead=True)
        assert all(2 in m.missing for m in levels_from(victim, first, 3)), forge
        wait_for_count(ros, victim, name, before + 6)

    platoon.relay.drops = lambda _, receiver: receiver == 1
    first = current_round() + 3
    impostor = {
        "key_file": key_file(ros, "another-platoon-s-key"),
        "gossip_send_topic": "/v1/radio",
    }
    platoon.wait_for_level(FALLBACK, rounds=12)
    victim.wait_for(reason=ServiceLevel.REASON_MISSING_DATA)
    ros.start("agreement_node", "/impostor", platoon[2].params | impostor)
    victim.wait_for(reason=ServiceLevel.REASON_UNAUTHENTICATED, limited_by=2)
    victim.wait_for_diagnostic("vehicle 2", "key_file")
    assert all(2 in m.missing for m in levels_from(victim, first, 3))

    # The impostor goes on, and cannot keep the real member out.
    platoon.relay.drops = lambda *_: False
    platoon.wait_for_level(MEDIUM)
    assert max(m.level for v in platoon for m in v.levels[:] if m.round >= lowered) == MEDIUM
    platoon.check_guarantees()


def test_without_a_key_the_same_forgery_is_believed(ros):
    """So the test above shows the key at work, and not a forgery that would fail anyway."""
    platoon = Platoon(ros, [1, 2], {"raise_hold": 0}, relay=True)
    platoon[2].odometry.position_variance = 4.0
    platoon.wait_for_level(MEDIUM)
    tamper(platoon, unsigned, instead=True)
    # It need not last: vehicle 2 falls back once its altered offer is relayed back to it.
    platoon.wait_for_level(HIGH, rounds=1, among=[1])


def test_the_key_shows_in_no_log_parameter_diagnostic_or_gossip(ros):
    platoon = Platoon(ros, [1, 2], {"key_file": key_file(ros)}, relay=True)
    platoon.wait_for_level(HIGH)
    tamper(platoon, unsigned, instead=True)
    platoon[1].wait_for_diagnostic("UNAUTHENTICATED")

    node = platoon[1].node_name
    names = ros.call(f"{node}/list_parameters", ListParameters).result.names
    shown = str(ros.call(f"{node}/get_parameters", GetParameters, names=names))
    assert key_file(ros) in shown
    platoon[1].process.stop()
    logs = "".join(path.read_text(errors="replace") for path in ros.folder.glob("*.log"))
    assert "UNAUTHENTICATED" in logs
    assert SECRET not in shown + logs + str(ros.diagnostics(node))
    assert not any(SECRET.encode() in serialize_message(g) for g in platoon.relay.heard[:])


def changed(**fields):
    def forge(gossip):
        for name, value in fields.items():
            setattr(gossip, name, value)

    return forge


def changed_offer(**fields):
    def forge(gossip):
        for datum in gossip.data:
            changed(**fields)(datum if hasattr(datum, next(iter(fields))) else datum.state)
        # An offer of the fallback has no datum to spoil.
        return None if gossip.data else changed(held=0)(gossip)

    return forge


MALFORMED = [
    changed(sender=0),
    changed(sender=77),
    changed(members=[]),
    changed(members=[2, 2]),
    changed(members=list(range(1, 41))),
    changed(held=0xFFFFFFFF),
    changed(held=3, fallback=0, data=[]),
    changed(round=2**64 - 1),
    changed(mac=[1, 2, 3]),
    changed_offer(level=3),
    changed_offer(payload=[0] * 65),
    changed_offer(payload=[0] * 5000),
    changed_offer(speed=math.nan),
    changed_offer(x=math.inf),
    lambda gossip: changed(acceleration=math.nan)(gossip.newest),
    lambda gossip: serialize_message(gossip)[:-20],
    lambda _: b"\x00\x01\x00\x00" + b"\xff" * 200,
]


@pytest.mark.parametrize("keyed", [False, True], ids=["no key", "key"])
def test_malformed_gossip_is_dropped(ros, keyed):
    params = {"key_file": key_file(ros) if keyed else None, "raise_hold": 0}
    platoon = Platoon(ros, [1, 2], params, relay=True)
    tamper(platoon, lambda _: None, instead=True)
    platoon.wait_for_level(HIGH)

    # Vehicle 1 misses every round and so offers the fallback, but vehicle 2 keeps offering data.
    # Each round has one kind of fault, so one that got through would complete that round.
    def forge(gossip):
        tried.add(gossip.round % len(MALFORMED))
        return MALFORMED[gossip.round % len(MALFORMED)](gossip)

    tried = set()
    first = tamper(platoon, forge, instead=True)
    levels_from(platoon[1], first, len(MALFORMED))
    wait_for(lambda: len(tried) == len(MALFORMED), "every kind of fault")
    heard = [m.round - 1 for m in levels_from(platoon[1], first, 1) if 2 not in m.missing]
    assert not [number % len(MALFORMED) for number in heard]
    wait_for_count(ros, platoon[1], "dropped_malformed", 3)

    platoon.relay.drops = lambda *_: False
    platoon.wait_for_level(HIGH)
    platoon.check_guarantees()


def test_two_platoons_on_one_topic_do_not_disturb_each_other(ros):
    ours = Platoon(ros, [1, 2])
    theirs = Platoon(ros, [3, 4], {"round_length": 0.2, "key_file": key_file(ros)})
    theirs[3].odometry.position_variance = 4.0
    theirs.wait_for_level(MEDIUM)
    ours.wait_for_level(HIGH, rounds=5)
    theirs[4].process.stop()
    theirs.wait_for_level(FALLBACK, among=[3], rounds=1)
    ours.wait_for_level(HIGH, rounds=5)

    wait_for_count(ros, ours[1], "dropped_foreign", 5)
    for platoon in (ours, theirs):
        platoon.check_guarantees()
        named = {it for v in platoon for m in v.levels[:] for it in [m.limited_by, *m.members]}
        assert named - {0} == set(platoon.vehicles)


def test_under_a_flood_of_10000_messages_a_second_the_output_is_safe_and_keeps_its_rate(ros):
    platoon = Platoon(ros, [1, 2], {"key_file": key_file(ros)})
    platoon[2].odometry.position_variance = 4.0
    platoon.wait_for_level(MEDIUM)

    starvation = {vehicle: Starvation(ros, vehicle) for vehicle in platoon}

    # One in a member's name costs the most: its signature has to be checked.
    messages = [foreign_gossip(), foreign_gossip(sender=2, mac=[0] * 16)]
    flood = ros.run(flood_command(messages, rate=10_000, seconds=5, readers=2))
    wait_for(lambda: "flooding" in flood.log, "the flood to start")
    first = current_round() + 1
    assert flood.wait() == 0, flood.log
    for vehicle in platoon:
        during = [m for m in levels_from(vehicle, first, 45) if m.round < first + 45]
        excused = 2 + starvation[vehicle].rounds_lost(range(first, first + 45))
        assert len(during) >= 45 - excused, vehicle.history(50)
        assert max(m.level for m in vehicle.levels[:]) == MEDIUM
    for name in ("dropped_foreign", "dropped_unauthenticated"):
        wait_for_count(ros, platoon[1], name, 5000)
    platoon.wait_for_level(MEDIUM)
    platoon.check_guarantees()
