"""Real agreement nodes keep G1 to G5, as an rclpy observer sees them."""

import random

import pytest
from harness import BEST_EFFORT, FALLBACK, HIGH, LOW, MEDIUM, Platoon, seconds, wait_for
from platoon_agreement.msg import PeerStates, ServiceLevel
from std_msgs.msg import UInt8, UInt8MultiArray


def test_the_platoon_follows_its_worst_estimate_down_and_up(ros):
    platoon = Platoon(ros, [3, 1, 2])
    platoon.wait_for_level(HIGH)
    high = platoon[1].wait_for(level=HIGH)
    assert (high.vehicle_id, list(high.members), list(high.missing)) == (1, [3, 1, 2], [])
    assert (high.reason, high.headway) == (ServiceLevel.REASON_NONE, 0.5)
    assert high.round == (high.header.stamp.sec * 10**9 + high.header.stamp.nanosec) // 10**8
    assert seconds(high.valid_until) == pytest.approx((high.round + 1) / 10 + 0.05, abs=1e-4)

    platoon[2].odometry.position_variance = 4.0
    platoon.wait_for_level(MEDIUM)
    platoon[3].wait_for(level=MEDIUM, reason=ServiceLevel.REASON_POSITION_ERROR, limited_by=2)
    platoon[1].odometry.speed_variance = 4.0
    platoon.wait_for_level(LOW)
    platoon[3].wait_for(fallback=False, reason=ServiceLevel.REASON_SPEED_ERROR, limited_by=1)

    platoon[2].odometry.position_variance = platoon[1].odometry.speed_variance = 0.001
    platoon.wait_for_level(HIGH)
    platoon.check_guarantees()


@pytest.mark.parametrize("gossip", ["adaptive", "periodic"])
def test_the_guarantees_hold_through_loss_and_an_outage(ros, gossip):
    params = {"gossip": gossip, "gossip_period": 0.02, "raise_hold": 0}
    platoon = Platoon(ros, [1, 2, 3, 4], params, relay=True)
    chance = random.Random(1)
    platoon.relay.drops = lambda *_: chance.random() < 0.15
    platoon.wait_for_level(HIGH, rounds=5)

    # Heavy enough that rounds fail for some vehicles and not for others.
    platoon.relay.drops = lambda *_: chance.random() < 0.7
    platoon[1].wait_rounds(30)
    platoon.relay.drops = lambda *_: True
    platoon.wait_for_level(FALLBACK, rounds=5)
    assert list(platoon[2].wait_for(reason=ServiceLevel.REASON_MISSING_DATA).missing) == [1, 3, 4]

    platoon.relay.drops = lambda *_: chance.random() < 0.15
    platoon.wait_for_level(HIGH, rounds=5)
    platoon.check_guarantees()


def test_one_deaf_round_costs_one_round_of_disagreement_and_one_of_fallback(ros):
    platoon = Platoon(ros, [1, 2, 3], {"raise_hold": 0}, relay=True)
    platoon.wait_for_level(HIGH)
    platoon.relay.drops = lambda gossip, receiver: receiver == 3 and gossip.round % 6 == 0
    expected = [[HIGH] * 3, [HIGH, HIGH, FALLBACK], [FALLBACK] * 3, [HIGH] * 3]

    def after(deaf):
        return [list(platoon.outputs(deaf + later).values()) for later in range(4)]

    # A busy machine may spoil one such episode with a miss of its own.
    wait_for(
        lambda: any(after(m.round) == expected for m in platoon[3].levels if m.round % 6 == 0),
        lambda: f"the paper's correction; {platoon[3].history()}",
    )
    platoon.check_guarantees()


def test_offers_are_relayed_between_members_that_cannot_hear_each_other(ros):
    platoon = Platoon(ros, [1, 2, 3], relay=True, start=False)
    platoon.relay.drops = lambda gossip, receiver: {gossip.sender, receiver} == {1, 3}
    for vehicle in platoon:
        vehicle.start()
    platoon.wait_for_level(HIGH, rounds=5)
    assert platoon.relay.dropped > 0
    platoon.check_guarantees()


def test_level_limit_payload_and_state_reach_the_other_vehicles(ros):
    platoon = Platoon(ros, [1, 2])
    platoon[1].odometry.x, platoon[1].odometry.speed = 40.0, 12.5
    peers = ros.record("/v2/peers", PeerStates, BEST_EFFORT)
    limit = ros.publisher("/v1/level_limit", UInt8)
    payload = ros.publisher("/v1/payload", UInt8MultiArray)
    platoon.wait_for_level(HIGH)
    wait_for(lambda: limit.get_subscription_count() and payload.get_subscription_count(), "DDS")

    payload.publish(UInt8MultiArray(data=range(64)))
    limit.publish(UInt8(data=MEDIUM))
    platoon.wait_for_level(MEDIUM)
    agreed = platoon[2].wait_for(level=MEDIUM, reason=ServiceLevel.REASON_LEVEL_LIMIT, limited_by=1)
    assert [list(datum.payload) for datum in agreed.snapshot] == [list(range(64)), []]
    leader = wait_for(lambda: peers, "peers")[-1].peers[0]
    assert (leader.vehicle_id, leader.state.x, leader.state.speed) == (1, 40.0, 12.5)

    payload.publish(UInt8MultiArray(data=range(65)))
    platoon[1].wait_for_diagnostic("65 bytes was refused")
    limit.publish(UInt8(data=255))
    assert list(platoon[2].wait_for(level=HIGH).snapshot[0].payload) == list(range(64))
    platoon.check_guarantees()
