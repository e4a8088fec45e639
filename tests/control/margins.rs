//! The least safe headways, against the simulator and through `platoon check`.

use std::time::Duration;

use platoon_agreement::platoon::{ControllerSettings, FrontSensor, Margins, Settings};
use platoon_agreement::sim::Search;

use crate::support::{platoon, platoon_json};

type Edit = fn(&mut Settings, &mut ControllerSettings);

fn edited(edit: Edit) -> (Settings, ControllerSettings) {
    let mut both = (Settings::new(1, [1]), ControllerSettings::default());
    edit(&mut both.0, &mut both.1);
    both
}

const WORSE: [(&str, Edit); 6] = [
    ("range alone", |_, it| it.front_sensor = FrontSensor::Range),
    ("a slow, late sensor", |_, it| (it.sensor_period, it.sensor_latency) = (0.1, 0.1)),
    ("weaker brakes", |_, it| (it.max_braking, it.predecessor_braking) = (6.5, Some(8.0))),
    ("slower brakes", |_, it| it.predecessor_lag = Some(0.2)),
    ("a noisy sensor", |_, it| (it.range_noise, it.range_rate_noise) = (0.3, 0.3)),
    ("the paper's round", |it, _| it.protocol.round_length = Duration::from_millis(260)),
];

#[test]
fn nobody_collides_at_the_computed_headway_and_somebody_does_not_far_below() {
    let defaults = (0..3).map(|level| ("the defaults", (|_, _| {}) as Edit, level));
    for (name, edit, level) in defaults.chain(WORSE.map(|(name, edit)| (name, edit, 2))) {
        let (settings, controller) = edited(edit);
        let least = Margins::of(&settings, &controller).levels[level].least_safe_headway;
        let search = Search::run(&settings, &controller, level as u8, least).unwrap();
        println!("{name}, level {level}: {least} s, {search:.3?}");
        assert!(search.min_gap >= 0.5, "{name}: {search:?} at {least} s");
        // The lowest level has no limit on the speed error, and its bound is known to be loose.
        let collides_at = search.collides_at.unwrap();
        assert!(level == 0 || collides_at >= 0.6 * least, "{name}: {search:?} at {least} s");
    }
}

#[test]
fn whatever_is_worse_needs_a_longer_headway() {
    let least = |edit| {
        let (settings, controller) = edited(edit);
        Margins::of(&settings, &controller).levels[2].least_safe_headway
    };
    let more: [(&str, Edit); 2] = [
        ("clocks further apart", |it, _| it.protocol.sync_bound = Duration::from_millis(40)),
        ("a longer lag", |_, it| it.actuator_lag = 0.8),
    ];
    for (name, edit) in WORSE.into_iter().chain(more) {
        assert!(least(edit) > least(|_, _| {}), "{name}");
    }
}

#[test]
fn check_passes_the_default_table_and_fails_one_that_is_too_short() {
    let (status, json) = platoon_json(&["check", "config/default.yaml"]);
    assert_eq!((status, &json["safe"]), (0, &true.into()));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("params.yaml");
    let check = |parameters: &str| {
        std::fs::write(&path, format!("/**: {{ros__parameters: {{{parameters}}}}}")).unwrap();
        platoon(&["check", path.to_str().unwrap()])
    };
    for parameters in ["high.headway: 0.2", "front_sensor: scan"] {
        let output = check(parameters);
        let text = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(1), "{text}");
        assert!(text.contains("Raise high.headway") && !text.contains("Raise medium"), "{text}");
    }
    let output = check("actuator_lag: -1.0");
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("actuator_lag"));
}
