//! The radio model, the gossip schedules on it, and `platoon reliability`.

mod command;
mod model;
mod schedule;
mod targets;
mod trace;

use std::time::Duration;

use platoon_agreement::sim::reliability::Experiment;
use platoon_agreement::sim::{Radio, RadioSettings};

fn radio(edit: impl FnOnce(&mut RadioSettings)) -> Result<Radio, String> {
    let mut settings = RadioSettings::default();
    edit(&mut settings);
    Radio::new(&settings, 1).map_err(|error| error.to_string())
}

/// Which of `count` messages from one vehicle to another, `step` seconds apart, were lost.
fn losses(radio: &mut Radio, (from, to): (u32, u32), step: f64, count: u32) -> Vec<bool> {
    let at = |index| Duration::from_secs_f64(step * f64::from(index));
    (0..count).map(|index| radio.transmit(at(index), from, to, 20.0).is_none()).collect()
}

fn share(lost: &[bool]) -> f64 {
    lost.iter().filter(|&&lost| lost).count() as f64 / lost.len() as f64
}

/// The length of each run of losses.
fn bursts(lost: &[bool]) -> Vec<usize> {
    lost.split(|&lost| !lost).map(<[bool]>::len).filter(|&length| length > 0).collect()
}

fn preset(name: &str, vehicles: usize) -> Experiment {
    let path = format!("{}/config/{name}.yaml", env!("CARGO_MANIFEST_DIR"));
    let mut experiment = Experiment::new(vehicles);
    let vehicle = platoon_agreement::params::Vehicle::load(path.as_ref(), None).unwrap();
    experiment.protocol = vehicle.settings.protocol;
    experiment
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}
