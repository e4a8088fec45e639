"""Odometry as real sources get it wrong, fed to real agreement nodes."""

import itertools
import math

import pytest
from harness import BEST_EFFORT, HIGH, LOW, MEDIUM, OdometrySource, Platoon, Vehicle, wait_for
from nav_msgs.msg import Odometry
from platoon_agreement.msg import ServiceLevel

NAN = math.nan
PROMPT = {"raise_hold": 0, "state_timeout": 1.0}


def zero_quaternion(odometry):
    odometry.pose.pose.orientation.w = 0.0


def long_thin_ellipse(odometry):
    """Within the limit along x and along y, and beyond it along the diagonal."""
    odometry.pose.covariance[[0, 7]] = 0.1
    odometry.pose.covariance[[1, 6]] = 0.09


def spoil_unused_axes(odometry):
    odometry.pose.covariance[[14, 21, 28, 35]] = [1e300, math.inf, NAN, -1.0]
    odometry.twist.covariance[[7, 14, 21, 28, 35]] = [1e9, 1e300, math.inf, NAN, -1.0]


# What the source does; then the level, the reason, and words of the diagnostic.
FAULTS = {
    "covariance": [
        ({"position_variance": 0.0}, MEDIUM, "ZERO_COVARIANCE", "assumed_position_error"),
        ({"speed_variance": 0.0}, LOW, "ZERO_COVARIANCE", "assumed_speed_error"),
        ({"position_variance": -1.0}, MEDIUM, "INVALID_COVARIANCE", "negative"),
        ({"speed_variance": NAN}, LOW, "INVALID_COVARIANCE", "not finite"),
        ({"position_variance": 1e300}, MEDIUM, "POSITION_ERROR", "high.max_position_error"),
        ({"speed_variance": 1e6}, LOW, "SPEED_ERROR", "medium.max_speed_error"),
        ({"edit": long_thin_ellipse}, MEDIUM, "POSITION_ERROR", "1.308 m"),
    ],
    "time and content": [
        ({"silent": True}, LOW, "STALE_ODOMETRY", "state_timeout"),
        ({"stamp_offset": -1e9}, LOW, "ODOMETRY_CLOCK", "use_sim_time"),
        ({"stamp_offset": 10.0}, LOW, "ODOMETRY_CLOCK", "ahead of"),
        ({"stamp_offset": -30.0}, LOW, "ODOMETRY_CLOCK", "stamp_source"),
        ({"frame": "odom"}, MEDIUM, "WRONG_FRAME", 'frame "odom", but shared_frame is "map"'),
        ({"edit": zero_quaternion}, LOW, "INVALID_ODOMETRY", "quaternion"),
        ({"speed": NAN}, LOW, "INVALID_ODOMETRY", "velocity"),
    ],
}


@pytest.mark.parametrize("kind", FAULTS)
def test_bad_odometry_lowers_the_platoon_and_says_why(ros, kind):
    platoon = Platoon(ros, [1, 2], PROMPT)
    for fault, level, reason, words in FAULTS[kind]:
        platoon[2].odometry = OdometrySource()
        platoon.wait_for_level(HIGH, rounds=1)
        platoon[2].odometry = OdometrySource(**fault)
        code = getattr(ServiceLevel, f"REASON_{reason}")
        first = platoon[1].wait_for(fallback=False, level=level, reason=code, limited_by=2)
        platoon[2].wait_for_diagnostic(reason, words)
        since = [m.level for v in platoon for m in v.levels[:] if m.round >= first.round]
        assert max(since) == level, fault
    platoon[2].odometry = OdometrySource()
    platoon.wait_for_level(HIGH)
    platoon.check_guarantees()


def test_the_remedies_that_the_diagnostics_name_work(ros):
    vehicle = Vehicle(ros, 1, PROMPT)
    vehicle.odometry = OdometrySource(
        position_variance=0.0, speed_variance=0.0, frame="utm", stamp_offset=-1e9
    )
    remedies = {
        "assumed_position_error": 0.5,
        "assumed_speed_error": 0.1,
        "shared_frame": "utm",
        "stamp_source": "receipt",
    }
    vehicle.start(remedies)
    assert vehicle.wait_for(level=HIGH).snapshot[0].state.position_error == 0.5


def agreed_state(vehicle, x):
    """The first agreed level, and the state in it, that come of odometry at `x`."""

    def find():
        return [m for m in vehicle.levels[:] if m.snapshot and m.snapshot[0].state.x == x]

    message = wait_for(find, lambda: f"a snapshot at x = {x}; {vehicle.history()}")[0]
    return message.level, message.snapshot[0].state


def test_harmless_oddities_keep_the_top_level(ros):
    vehicle = Vehicle(ros, 1, {"raise_hold": 0})
    vehicle.odometry.silent = True
    vehicle.start()
    vehicle.wait_for(reason=ServiceLevel.REASON_NO_ODOMETRY, level=LOW)
    vehicle.wait_for_diagnostic("remap odom")

    vehicle.odometry_publisher = ros.publisher("/v1/odom", Odometry, BEST_EFFORT)
    oddities = [
        {},
        {"edit": spoil_unused_axes, "speed": 20.0},
        {"stamp_offset": -0.5},
        {"frame": "/map"},
    ]
    for x, oddity in enumerate(oddities, start=1):
        vehicle.odometry = OdometrySource(x=float(x), **oddity)
        assert agreed_state(vehicle, x)[0] == HIGH, oddity


def test_a_twist_in_the_world_frame_is_not_standing_still(ros):
    vehicle = Vehicle(ros, 1, {"raise_hold": 0})
    vehicle.start()
    cases = itertools.product([90, 135, 180, -90], ["map", "base_link"])
    for x, (degrees, child_frame) in enumerate(cases, start=1):
        heading = math.radians(degrees)

        def drive(odometry, heading=heading, child_frame=child_frame):
            odometry.child_frame_id = child_frame
            orientation, linear = odometry.pose.pose.orientation, odometry.twist.twist.linear
            orientation.z, orientation.w = math.sin(heading / 2), math.cos(heading / 2)
            linear.x, linear.y = 20 * math.cos(heading), 20 * math.sin(heading)

        vehicle.odometry = OdometrySource(x=float(x), edit=drive)
        level, state = agreed_state(vehicle, x)
        assert (level, state.speed) == (HIGH, pytest.approx(20)), (degrees, child_frame)


def test_an_error_that_grows_to_a_limit_and_hovers_there_lowers_the_level_once(ros):
    platoon = Platoon(ros, [1, 2])
    source = platoon[2].odometry

    def hold_error(metres, rounds):
        source.position_variance = (metres / 3) ** 2
        platoon[2].wait_rounds(rounds)

    for metres in (0.7, 0.8, 0.9, 0.98):
        hold_error(metres, 2)
    platoon.wait_for_level(HIGH)
    hold_error(1.02, 1)
    crossed = platoon[1].wait_for(reason=ServiceLevel.REASON_POSITION_ERROR)
    # Each spell below the limit is longer than raise_hold.
    for _ in range(3):
        hold_error(0.98, 9)
        hold_error(1.02, 3)
    assert max(m.level for m in platoon[1].levels[:] if m.round >= crossed.round) == MEDIUM

    hold_error(0.5, 1)
    platoon.wait_for_level(HIGH)
    highs = [m for m in platoon[1].levels[:] if m.level == HIGH]
    assert max(m.snapshot[1].state.position_error for m in highs) == pytest.approx(0.98)
    platoon.check_guarantees()
