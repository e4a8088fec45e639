//! Sensors that fail, in closed loop.

use platoon_agreement::msg::{ControlCause, ControlMode, Reason};

use crate::support::{Run, most, scenario};

const FAULTS: [(&str, ControlCause); 5] = [
    ("event: sensor_fault, fault: silent", ControlCause::StaleSensor),
    ("event: sensor_fault, fault: nan", ControlCause::InvalidSensor),
    ("event: sensor_fault, fault: blind", ControlCause::TargetLost),
    ("event: odometry_fault, fault: silent", ControlCause::StaleOdometry),
    ("event: odometry_fault, fault: nan", ControlCause::InvalidOdometry),
];

#[test]
fn a_failed_input_brings_a_controlled_stop_with_its_cause_and_the_vehicle_goes_on_afterwards() {
    for (fault, cause) in FAULTS {
        for radio in ["", "radio: {outages: [{start: 4}]}"] {
            let yaml = format!(
                "vehicles: 4, duration: 45, leader_speed: [[0, 20], [8, 20], [18, 0], [25, 0], [35, 10]],
                 events: [{{at: 5, until: 25, vehicle: 2, {fault}}}], {radio}"
            );
            let run = Run::of(&scenario(&yaml), 1);
            let status = &run.at(2, 5.6).command.status;
            assert_eq!((status.mode, status.cause), (ControlMode::Stopping, cause), "{fault}");
            assert_eq!(status.limit_reason, Reason::ControllerFault);
            assert_eq!(run.at(4, 6.0).command.status.level, 0);
            let braking = most(run.during(2, 5.0, 25.0), |it| -it.body.acceleration);
            assert!(braking < 3.1, "{fault} {radio}: {braking} m/s^2");
            assert!(run.outcome.min_gap.unwrap() > 1.0, "{fault} {radio}: {:?}", run.outcome);
            if cause != ControlCause::TargetLost || !radio.is_empty() {
                assert_eq!(run.at(2, 24.0).body.speed, 0.0, "{fault} {radio}");
                assert_eq!(run.at(2, 24.0).command.speed, 0.0, "{fault} {radio}");
            }
            assert!(run.at(2, 45.0).body.speed > 5.0, "{fault} {radio}");
        }
    }
}

#[test]
fn a_dropout_shorter_than_the_timeout_stops_nobody() {
    for (fault, _) in FAULTS {
        let yaml = format!(
            "vehicles: 3, duration: 10, leader_speed: 29,
             events: [{{at: 5, until: 5.2, vehicle: 2, {fault}}}]"
        );
        let run = Run::of(&scenario(&yaml), 1);
        let samples = run.during(2, 4.0, 10.0);
        assert!(samples.iter().all(|it| it.command.status.limit_reason == Reason::None), "{fault}");
        assert!(most(samples, |it| it.body.acceleration.abs()) < 1.0, "{fault}");
    }
}

#[test]
fn a_vehicle_without_odometry_still_stops_behind_a_full_brake() {
    let run = Run::of(
        &scenario(
            "vehicles: 3, duration: 15, leader_speed: 30, radio: {outages: [{start: 5}]},
             events: [{at: 5, event: odometry_fault, vehicle: 2, fault: nan}, {at: 5, event: brake}]",
        ),
        1,
    );
    assert!(run.outcome.min_gap.unwrap() >= 0.5, "{:?}", run.outcome);
}

#[test]
fn a_blind_vehicle_brakes_as_hard_as_its_predecessor_says_it_does() {
    let run = Run::of(
        &scenario(
            "vehicles: 3, duration: 15, leader_speed: 30,
             events: [{at: 5, event: sensor_fault, vehicle: 2, fault: silent}, {at: 5.2, event: brake}]",
        ),
        1,
    );
    assert!(run.outcome.min_gap.unwrap() >= 0.5, "{:?}", run.outcome);
}
