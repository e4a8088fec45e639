//! From one odometry message to a level.

use std::f64::consts::{FRAC_PI_2, PI};

use platoon_agreement::msg::{Covariance, Odometry, Quaternion, Reason};
use platoon_agreement::platoon::{
    EstimateSettings, Estimator, Level, LevelTable, Motion, StampSource,
};

use crate::fleet::{at, good_odometry};

fn estimator(settings: EstimateSettings, change: impl Fn(&mut Odometry)) -> Estimator {
    let mut odometry = good_odometry(at(50.0));
    change(&mut odometry);
    let mut estimator = Estimator::new(settings);
    estimator.handle_odometry(at(50.0), &odometry);
    estimator
}

fn verdict(estimator: &Estimator, seconds: f64) -> (u8, Reason) {
    let support = estimator.support(at(seconds), &LevelTable::default());
    (support.level, support.reason)
}

fn judge(change: impl Fn(&mut Odometry)) -> (u8, Reason) {
    verdict(&estimator(EstimateSettings::default(), change), 50.0)
}

fn advice(change: impl Fn(&mut Odometry)) -> String {
    let findings =
        estimator(EstimateSettings::default(), change).findings(at(50.0), &LevelTable::default());
    findings.into_iter().map(|finding| finding.text + "\n").collect()
}

fn zero_covariance(odometry: &mut Odometry) {
    (odometry.pose_covariance, odometry.twist_covariance) = Default::default();
}

#[test]
fn errors_are_three_sigmas_against_the_limits() {
    assert_eq!(judge(|o| o.pose_covariance.0[7] = 0.111), (2, Reason::None));
    assert_eq!(judge(|o| o.pose_covariance.0[7] = 0.112), (1, Reason::PositionError));
    assert_eq!(judge(|o| o.twist_covariance.0[0] = 0.027), (2, Reason::None));
    assert_eq!(judge(|o| o.twist_covariance.0[0] = 0.028), (0, Reason::SpeedError));
    assert!(
        advice(|o| o.pose_covariance.0[0] = 4.0)
            .contains("6.000 m, above high.max_position_error = 1")
    );
}

#[test]
fn the_position_error_is_taken_along_the_worst_direction() {
    let correlated = |xy| {
        judge(|o| {
            o.pose_covariance = Covariance::planar(0.08);
            (o.pose_covariance.0[1], o.pose_covariance.0[6]) = (xy, xy);
        })
    };
    assert_eq!(correlated(0.02), (2, Reason::None));
    assert_eq!(correlated(-0.06), (1, Reason::PositionError));
    assert_eq!(correlated(0.5), (1, Reason::InvalidCovariance));
}

#[test]
fn unused_axes_may_hold_anything() {
    for junk in [1e12, f64::NAN, -1.0, f64::INFINITY] {
        let verdict = judge(|o| {
            for axis in 2..6 {
                (o.pose_covariance.0[axis * 7], o.twist_covariance.0[axis * 7]) = (junk, junk);
            }
            (o.twist.linear.y, o.twist_covariance.0[7]) = (0.05, junk);
        });
        assert_eq!(verdict, (2, Reason::None));
    }
}

#[test]
fn a_variance_that_is_no_variance_is_unbounded_even_with_assumed_errors() {
    let mut assumed = EstimateSettings::default();
    (assumed.assumed_position_error, assumed.assumed_speed_error) = (Some(0.5), Some(0.2));
    for junk in [-0.01, f64::NAN, f64::INFINITY] {
        let position = estimator(assumed.clone(), |o| o.pose_covariance.0[0] = junk);
        assert_eq!(verdict(&position, 50.0), (1, Reason::InvalidCovariance));
        let speed = estimator(assumed.clone(), |o| o.twist_covariance.0[0] = junk);
        assert_eq!(verdict(&speed, 50.0), (0, Reason::InvalidCovariance));
    }
    assert_eq!(verdict(&estimator(assumed.clone(), zero_covariance), 50.0), (2, Reason::None));
    let half_known =
        estimator(assumed, |o| (o.pose_covariance.0[0], o.pose_covariance.0[7]) = (0.0, 9.0));
    assert_eq!(verdict(&half_known, 50.0), (1, Reason::PositionError));
}

#[test]
fn zero_covariance_names_the_parameters_that_stand_in_for_it() {
    assert_eq!(judge(zero_covariance), (0, Reason::ZeroCovariance));
    let advice = advice(zero_covariance);
    for words in ["zero covariance", "assumed_position_error", "assumed_speed_error"] {
        assert!(advice.contains(words), "{advice}");
    }
}

#[test]
fn a_pose_in_another_frame_has_no_usable_position() {
    assert_eq!(judge(|o| o.header.frame_id = "odom".into()), (1, Reason::WrongFrame));
    assert_eq!(judge(|o| o.header.frame_id = "/map".into()), (2, Reason::None));
    assert!(
        advice(|o| o.header.frame_id = "a\nb".into()).starts_with(r#"odom is in frame "a\nb""#)
    );
}

#[test]
fn broken_values_support_only_the_lowest_level() {
    let invalid = (0, Reason::InvalidOdometry);
    assert_eq!(judge(|o| o.pose.orientation = Quaternion::default()), invalid);
    assert_eq!(judge(|o| o.pose.orientation.z = f64::NAN), invalid);
    assert_eq!(judge(|o| o.pose.position.y = f64::NAN), invalid);
    assert_eq!(judge(|o| o.twist.linear.x = 1e300), invalid);
}

#[test]
fn stale_and_foreign_stamps_support_only_the_lowest_level() {
    let default = EstimateSettings::default;
    assert_eq!(verdict(&Estimator::new(default()), 50.0), (0, Reason::NoOdometry));
    assert_eq!(verdict(&estimator(default(), |_| ()), 50.29), (2, Reason::None));
    assert_eq!(verdict(&estimator(default(), |_| ()), 50.31), (0, Reason::StaleOdometry));
    assert_eq!(verdict(&estimator(default(), |_| ()), 90.0), (0, Reason::StaleOdometry));
    assert_eq!(judge(|o| o.header.stamp = at(49.5)), (0, Reason::StaleOdometry));
    assert_eq!(judge(|o| o.header.stamp = at(50.5)), (0, Reason::OdometryClock));
    let other_clock = |o: &mut Odometry| o.header.stamp = at(3.0);
    assert_eq!(judge(other_clock), (0, Reason::OdometryClock));
    assert!(
        ["47.0 s behind", "use_sim_time", "stamp_source"]
            .iter()
            .all(|w| advice(other_clock).contains(w))
    );
    let mut by_receipt = default();
    by_receipt.stamp_source = StampSource::Receipt;
    assert_eq!(verdict(&estimator(by_receipt, other_clock), 50.1), (2, Reason::None));
}

#[test]
fn a_twist_in_the_world_frame_reads_as_the_speed_it_is() {
    let speed = |yaw, x, y, child: &str| {
        let mut odometry = good_odometry(at(1.0));
        (odometry.pose.orientation, odometry.child_frame_id) =
            (Quaternion::from_yaw(yaw), child.into());
        (odometry.twist.linear.x, odometry.twist.linear.y) = (x, y);
        Motion::of(&odometry).unwrap().speed
    };
    assert_eq!(speed(FRAC_PI_2, 0.0, 20.0, "base_link"), 20.0);
    assert_eq!(speed(PI, -20.0, 0.0, "base_link"), 20.0);
    assert_eq!(speed(PI, 2.0, 0.0, "map"), -2.0);
    assert_eq!(speed(0.3, -2.0, 0.0, "base_link"), -2.0);
    let north = |o: &mut Odometry| {
        (o.twist.linear.x, o.twist.linear.y, o.twist_covariance.0[7]) = (0.0, 20.0, 1.0)
    };
    assert_eq!(judge(north), (0, Reason::SpeedError));
}

#[test]
fn a_table_of_any_length_must_be_in_order() {
    let rows = |count: u8| -> Vec<Level> {
        let row = |index: u8| {
            let mut level =
                Level::new(&format!("l{index}"), 2.0 - 0.25 * f64::from(index), -8.0, 2.0);
            level.max_position_error = 1.0 / f64::from(index);
            level
        };
        (0..count).map(row).collect()
    };
    let table = LevelTable::new(rows(6)).unwrap();
    assert_eq!(estimator(EstimateSettings::default(), |_| ()).support(at(50.0), &table).level, 3);
    let blamed = |change: fn(&mut Vec<Level>)| {
        let mut levels = rows(3);
        change(&mut levels);
        LevelTable::new(levels).unwrap_err().parameter
    };
    assert_eq!(blamed(|levels| levels.truncate(1)), "levels");
    assert_eq!(blamed(|levels| levels[2].name = "l1".into()), "levels");
    assert_eq!(blamed(|levels| levels.swap(1, 2)), "l1.headway");
    assert_eq!(blamed(|levels| levels[2].min_acceleration = -9.0), "l2.min_acceleration");
    assert_eq!(blamed(|levels| levels[1].max_speed_error = f64::NAN), "l1.max_speed_error");
    assert_eq!(blamed(|levels| levels[0].max_position_error = 9.0), "l0.max_position_error");
}
