"""Odometry with no covariance, as Autoware's simulator and most drivers publish it."""

import contextlib
import sqlite3

import pytest
from harness import HIGH, LOW, OdometrySource, Platoon, SimClock, seconds, shared_data
from nav_msgs.msg import Odometry
from platoon_agreement.msg import ServiceLevel
from rclpy.serialization import deserialize_message


def autoware_ego():
    path = shared_data("bags/autoware_ego/bag_ego_trajectory.db3")
    query = """SELECT data FROM messages JOIN topics ON topic_id = topics.id
               WHERE name = '/localization/kinematic_state' ORDER BY timestamp"""
    with contextlib.closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as bag:
        return [deserialize_message(data, Odometry) for (data,) in bag.execute(query)]


def made_up():
    source = OdometrySource(speed=3.0, position_variance=0.0, speed_variance=0.0)
    return [source.message(500 + step / 40) for step in range(2000)]


@pytest.mark.parametrize("recording", [autoware_ego, made_up])
def test_zero_covariance_gives_low_and_names_the_parameters_that_give_high(ros, recording):
    messages = recording()
    clock = SimClock(ros, start=seconds(messages[0].header.stamp))
    plain = Platoon(ros, [1])
    told = Platoon(ros, [2], {"assumed_position_error": 0.5, "assumed_speed_error": 0.2})
    plain[1].odometry.silent = told[2].odometry.silent = True

    def play():
        while messages and seconds(messages[0].header.stamp) <= clock.now:
            plain[1].odometry_publisher.publish(messages[0])
            told[2].odometry_publisher.publish(messages.pop(0))

    ros.repeat(0.02, play)
    told.wait_for_level(HIGH, rounds=10)
    plain[1].wait_for(level=LOW, fallback=False, reason=ServiceLevel.REASON_ZERO_COVARIANCE)
    status = plain[1].wait_for_diagnostic(
        "zero covariance", "assumed_position_error", "assumed_speed_error"
    )
    assert status.level != status.OK
    assert {message.level for message in plain[1].levels} == {LOW}
