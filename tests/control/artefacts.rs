//! Ghosts, lost frames and other things that real radars and lidars do.

use platoon_agreement::msg::ControlMode;

use crate::support::{Run, most, outcome, robots, scenario, swing};

#[test]
fn an_hour_of_ghosts_or_stray_beams_costs_neither_comfort_nor_the_level() {
    for (seed, sensor) in (1..).zip([
        "artefacts: {ghosts: 0.0167, wrong_range_rates: 0.0167}",
        "topic: objects, artefacts: {ghosts: 0.0167, wrong_range_rates: 0.0167}",
        "topic: scan, artefacts: {ghosts: 0.0167, stray_beams: 1}",
    ]) {
        let yaml = format!(
            "vehicles: 3, duration: 3600, leader_speed: 25, headway: 0.9, sensor: {{{sensor}}}"
        );
        let outcome = outcome(&yaml, seed);
        let braking = outcome.vehicles.iter().map(|it| it.hardest_braking).fold(0.0, f64::max);
        let high = outcome.level_share[2].1;
        println!("{sensor}: {braking:.2} m/s^2, {high:.4} at high");
        assert!(braking <= 3.0 && high >= 0.99, "{sensor}: {outcome:?}");
    }
}

#[test]
fn one_wrong_frame_is_not_braked_for() {
    for (topic, event) in [
        ("front_target", "ghost, range: 5"),
        ("front_target", "ghost, range: 14, range_rate: -3"),
        ("front_target", "ghost, range: 40, range_rate: 0"),
        ("front_target", "wrong_range_rate, error: -25"),
        ("front_target", "wrong_range_rate, error: 10"),
        ("objects", "ghost, range: 5"),
        ("front_range", "ghost, range: 5"),
        ("scan", "stray_beam, range: 3"),
    ] {
        let yaml = format!(
            "vehicles: 2, duration: 25, leader_speed: 25, sensor: {{topic: {topic}}},
             events: [{{at: 20, vehicle: 2, event: {event}}}]"
        );
        let run = Run::of(&scenario(&yaml), 1);
        let samples = run.during(2, 20.0, 25.0);
        assert!(most(samples, |it| -it.command.acceleration) <= 3.0, "{topic}: {event}");
        assert!(swing(samples, |it| it.body.speed) < 0.5, "{topic}: {event}");
        assert!(samples.iter().all(|it| it.command.status.level == 2), "{topic}: {event}");
    }
}

#[test]
fn no_artefact_at_any_onset_of_a_full_brake_ahead_causes_a_collision() {
    let events = [
        "ghost, range: 4, range_rate: 0",
        "ghost, range: 60, range_rate: 0",
        "wrong_range_rate, error: 15",
        "reflection_jump, distance: 2",
        "lost_frames, fault: blind, frames: 3",
        "lost_frames, fault: blind, frames: 10",
        "lost_frames, fault: silent, frames: 10",
        "lost_frames, fault: nan, frames: 10",
    ];
    for (topic, headway) in [("front_target", 0.5), ("objects", 0.5), ("scan", 0.9)] {
        for event in events {
            let gaps = (0..40).map(|onset| {
                let at = 7.7 + if onset < 24 { 0.05 } else { 0.1 } * f64::from(onset);
                let (speed, dead) = ([25, 36, 10][onset as usize % 3], [8, 99][onset as usize % 2]);
                let yaml = format!(
                    "vehicles: 2, duration: 16, leader_speed: {speed}, headway: {headway}, sensor: {{topic: {topic}}},
                     radio: {{outages: [{{start: {dead}}}]}},
                     events: [{{at: 8, event: brake}}, {{at: {at}, vehicle: 2, event: {event}}}]"
                );
                let gap = outcome(&yaml, onset as u64).min_gap.unwrap();
                assert!(gap > 0.0, "seed {onset}: {yaml}");
                gap
            });
            println!("{topic}, {event}: {:.2} m", gaps.fold(f64::INFINITY, f64::min));
        }
    }
}

#[test]
fn a_vehicle_stays_behind_a_standing_obstacle_that_comes_and_goes() {
    for topic in ["front_target", "objects", "front_range", "scan"] {
        for (seen, dropped, from) in [(0.6, 0.6, 0), (0.6, 0.6, 30), (0.3, 0.9, 30), (1.0, 1.8, 30)]
        {
            let yaml = format!(
                "vehicles: 1, duration: 90, leader_speed: 10, sensor: {{topic: {topic}}}, events: [
                   {{at: 1, event: cut_in, vehicle: 1, gap: 80, speed: 0}},
                   {{at: {from}, event: blink, vehicle: 1, seen: {seen}, dropped: {dropped}}}]"
            );
            let run = Run::of(&scenario(&yaml), 1);
            assert!(run.outcome.min_gap.unwrap() > 1.0, "{yaml}: {:?}", run.outcome);
            assert!(swing(run.during(1, 40.0, 90.0), |it| it.body.x) < 0.05, "{yaml}");
        }
    }
}

#[test]
fn without_the_radio_a_vehicle_does_not_speed_up_towards_what_it_has_lost_sight_of() {
    for (loss, speeds_up) in [(1, false), (0, true)] {
        let yaml = format!(
            "vehicles: 2, duration: 15, leader_speed: [[0, 10], [5, 10], [15, 20]], radio: {{loss: {loss}}},
             parameters: {{low.headway: 3, medium.headway: 2.9, high.headway: 2.8}}, sensor: {{period: 0.1}},
             events: [{{at: 12, vehicle: 2, event: lost_frames, fault: blind, frames: 9}}]"
        );
        let run = Run::of(&scenario(&yaml), 1);
        let [before, after] = [12.0, 12.8].map(|time| run.at(2, time).command.acceleration);
        assert!(before > 0.5, "{before}");
        assert!(if speeds_up { after > 0.5 } else { after < 0.05 }, "loss {loss}: {after}");
    }
}

#[test]
fn a_target_outlasts_a_long_run_of_stray_readings_that_hide_it_from_a_single_beam() {
    // No three of these lie on one track, which would make them a target.
    let ranges = [3, 40, 15, 55, 28, 9, 47, 62, 20, 35, 58, 6, 44, 25, 64, 12];
    let stray = |(frame, range): (u32, u32)| {
        let at = 10.0 + 0.05 * f64::from(frame);
        format!("{{at: {at}, vehicle: 2, event: stray_beam, range: {range}}}")
    };
    let yaml = format!(
        "vehicles: 2, duration: 13, leader_speed: 25, headway: 3, sensor: {{topic: front_range}}, events: [{}]",
        Vec::from_iter((0..).zip(ranges).map(stray)).join(", ")
    );
    let run = Run::of(&scenario(&yaml), 1);
    let error = most(run.during(2, 10.0, 13.0), |it| (it.command.status.gap - it.body.gap).abs());
    assert!(error < 0.1 * run.at(2, 10.0).body.gap, "{error} m");
}

#[test]
fn a_sudden_obstacle_is_braked_for_within_a_quarter_of_a_second() {
    for topic in ["front_target", "objects", "front_range", "scan"] {
        let yaml = format!(
            "vehicles: 1, duration: 15, leader_speed: 20, sensor: {{topic: {topic}}},
             events: [{{at: 5, event: cut_in, vehicle: 1, gap: 41, speed: 0}}]"
        );
        let run = Run::of(&scenario(&yaml), 1);
        assert_eq!(run.at(1, 5.26).command.status.mode, ControlMode::Emergency, "{topic}");
        assert!(run.outcome.min_gap.unwrap() > 0.5, "{topic}: {:?}", run.outcome);
    }
}

#[test]
fn a_ghost_just_short_of_a_crawling_robot_never_makes_the_gap_read_long() {
    let robots = robots("", "").replace("range_noise: 0.01", "range_noise: 0.03");
    for (seed, onset) in (1..).zip((0..40).map(|step| 20.0 + 0.2 * f64::from(step))) {
        let yaml = |events: &str| {
            format!("vehicles: 2, duration: 45, leader_speed: 0.03, {robots}, events: [{events}]")
        };
        let gap = Run::of(&scenario(&yaml("")), seed).at(2, onset).body.gap;
        for short in [0.15, 0.2, 0.25] {
            let ghost =
                format!("{{at: {onset}, vehicle: 2, event: ghost, range: {}}}", gap - short);
            let run = Run::of(&scenario(&yaml(&ghost)), seed);
            let excess = most(run.during(2, onset, 45.0), |it| it.command.status.gap - it.body.gap);
            assert!(excess < 0.1, "{excess} m too long with seed {seed} and {ghost}");
        }
    }
}

#[test]
fn braking_for_stray_beams_does_not_let_a_slow_drive_run_back_down_a_climb() {
    let yaml = "vehicles: 1, duration: 200, leader_speed: 3, road: {slope: 0.075},
        vehicle: {input: cmd_accel, lag: 0.87, max_braking: 3.7},
        parameters: {low.headway: 8, medium.headway: 7, high.headway: 6, predecessor_braking: 6.6},
        sensor: {topic: front_range, period: 0.2, range_noise: 0.15, artefacts: {stray_beams: 1}},
        events: [{at: 0, event: cut_in, vehicle: 1, gap: 20, speed: 0.5}]";
    let retreat = |seed| {
        let run = Run::of(&scenario(yaml), seed);
        let behind = |farthest: &mut f64, x: f64| {
            *farthest = farthest.max(x);
            Some(*farthest - x)
        };
        let places = run.during(1, 0.0, 200.0).iter().map(|it| it.body.x);
        places.scan(f64::NEG_INFINITY, behind).fold(0.0, f64::max)
    };
    let retreats: Vec<f64> = (1..=30).map(retreat).collect();
    let (mean, worst) =
        (retreats.iter().sum::<f64>() / 30.0, retreats.iter().copied().fold(0.0, f64::max));
    println!("rolls back by {mean:.2} m in the mean, and {worst:.2} m at worst");
    // Each stop and each start costs some ground, as the actuator passes between drive and brake.
    assert!(mean < 0.7, "{retreats:.1?}");
}
