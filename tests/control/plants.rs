//! Vehicles that are not the ideal one: speed commands, weak or late brakes, slopes and drag.

use platoon_agreement::msg::ControlCause;
use platoon_agreement::sim::{Outage, Scenario, worst_braking_gap};

use crate::support::{
    Run, amplitude, assert_near, drive, mean, most, outcome, robots, scenario, steepest, swing,
};

fn case(name: &str) -> Run {
    Run::of(&Scenario::load(&format!("tests/control/cases/{name}.yaml")).unwrap(), 1)
}

#[test]
fn a_leader_on_cmd_vel_brakes_no_sooner_or_harder_than_it_has_declared() {
    let run = case("all-on-cmd-vel");
    assert!(steepest(run.during(1, 9.0, 20.0), |it| it.command.speed) <= 8.0 + 1e-6);
    assert!(run.outcome.min_gap.unwrap() > 1.0, "{:?}", run.outcome);
    assert!(run.at(1, 15.0).body.speed < 0.3);
}

#[test]
fn a_vehicle_that_needs_a_longer_headway_keeps_it_says_so_and_costs_nobody_the_level() {
    for name in ["lidar-full-brake", "weaker-brakes"] {
        let run = case(name);
        let (status, body) = (&run.at(2, 29.9).command.status, &run.at(2, 29.9).body);
        assert_eq!((status.level, status.cause), (2, ControlCause::LongerHeadway), "{name}");
        assert!(status.headway >= status.least_headway && status.least_headway > 0.5, "{status:?}");
        assert_near(body.gap, 2.0 + status.headway * body.speed, 0.5);
        assert!(run.outcome.min_gap.unwrap() > 1.0, "{name}: {:?}", run.outcome);
    }
    let yaml = "vehicles: 3, duration: 40, leader_speed: 22, models: {2: {max_braking: 5}}";
    assert_near(Run::of(&scenario(yaml), 1).at(3, 40.0).body.gap, 13.0, 0.3);
}

#[test]
fn dead_time_that_is_declared_causes_no_collision() {
    for (dead_time, input, speed) in
        [(0.3, "cmd_accel", 36), (0.3, "cmd_vel", 25), (0.6, "cmd_accel", 12)]
    {
        let yaml = format!(
            "vehicles: 3, duration: 99, leader_speed: {speed}, leader: {{}},
             vehicle: {{dead_time: {dead_time}, input: {input}}}"
        );
        let mut drive = drive(&scenario(&yaml), 1);
        drive.run_until(30.0, &mut |_, _, _| {});
        let gap = worst_braking_gap(&drive, Outage::new(0.0, 1000.0)).unwrap();
        assert!(gap >= 0.5, "{gap} m: {yaml}");
    }
}

#[test]
fn waves_shrink_with_dead_time_at_any_frequency() {
    for (frequency, loss) in [0.05, 0.1, 0.2, 0.4].into_iter().flat_map(|it| [(it, 0), (it, 1)]) {
        let yaml = format!(
            "vehicles: 6, duration: 100, headway: {}, vehicle: {{dead_time: 0.3}}, radio: {{loss: {loss}}},
             leader_speed: {{mean: 25, amplitude: {}, frequency: {frequency}}}",
            [0.8, 1.5][loss],
            0.15 / frequency
        );
        let run = Run::of(&scenario(&yaml), 1);
        let amplitudes = [1, 2, 3, 4, 5, 6]
            .map(|id| amplitude(run.during(id, 60.0, 100.0), frequency, |it| it.body.speed));
        println!("{frequency} Hz, loss {loss}: {amplitudes:.3?}");
        let shrinks = |ahead: &f64, behind: &f64| behind < ahead || *behind < 0.01;
        assert!(amplitudes.is_sorted_by(shrinks), "{yaml}: {amplitudes:?}");
    }
}

const DRAG: &str = "vehicle: {drag: 0.0003, rolling_resistance: 0.12}";

#[test]
fn slope_and_drag_do_not_bias_the_gap() {
    for slope in [0.06, 0.0, -0.06] {
        let yaml = format!(
            "vehicles: 3, duration: 60, leader_speed: 25, {DRAG}, road: {{slope: {slope}}}"
        );
        let run = Run::of(&scenario(&yaml), 1);
        for id in 2..=3 {
            let samples = run.during(id, 40.0, 60.0);
            assert_near(mean(samples, |it| it.body.speed), 25.0, 0.1);
            assert_near(mean(samples, |it| it.body.gap - it.command.status.desired_gap), 0.0, 0.3);
            println!("{slope}: {:.1} m", mean(samples, |it| it.body.gap));
        }
    }
}

#[test]
fn a_vehicle_on_a_slope_stands_and_starts_without_rolling_back() {
    for slope in [0.06, 0.08, 0.12, -0.08] {
        let yaml = format!(
            "vehicles: 3, duration: 90, {DRAG}, road: {{slope: {slope}}},
             leader_speed: [[0, 10], [10, 10], [20, 0], [60, 0], [70, 10]]"
        );
        let run = Run::of(&scenario(&yaml), 1);
        for id in 1..=3 {
            let mut farthest = f64::NEG_INFINITY;
            let rolled = run.during(id, 0.0, 90.0).iter().map(|it| {
                farthest = farthest.max(it.body.x);
                farthest - it.body.x
            });
            let rolled = rolled.fold(0.0, f64::max);
            println!("{slope}: {id} rolls back {rolled:.3} m");
            // On a steep climb the drive takes longer to take over from the brakes.
            assert!(
                rolled < if slope > 0.1 { 0.5 } else { 0.05 },
                "{slope}: vehicle {id} rolls back {rolled} m"
            );
            assert_eq!(most(run.during(id, 40.0, 59.0), |it| it.body.speed.abs()), 0.0, "{slope}");
            assert!(run.at(id, 90.0).body.speed > 9.5, "{slope}");
        }
    }
}

#[test]
fn brakes_that_fall_short_are_reported_and_widen_the_gap() {
    for share in [1.0, 0.6] {
        let yaml = format!(
            "vehicles: 2, duration: 90, models: {{2: {{brake_share: {share}}}}},
             leader_speed: [[0, 28], [10, 28], [14, 16], [20, 16], [30, 25]], events: [{{at: 75, event: brake}}]"
        );
        let run = Run::of(&scenario(&yaml), 1);
        let before = run.at(2, 74.9);
        assert_eq!(before.command.status.cause == ControlCause::WeakBrakes, share < 1.0);
        assert_eq!(before.body.gap > 25.0, share < 1.0, "{:?}", before.body);
        assert!(outcome(&yaml, 2).min_gap.unwrap() > 0.5, "{share}");
    }
}

#[test]
fn a_robot_that_starts_on_a_descent_trusts_its_brakes_and_stays_where_it_stops() {
    for (seed, (slope, braking)) in (1..).zip([(-0.05, 1.2), (-0.07, 1.76), (-0.08, 2.5)]) {
        let robots = robots("", "")
            .replace("max_braking: 1,", &format!("max_braking: {braking},"))
            .replace("cmd_vel", "cmd_accel");
        let yaml = format!(
            "vehicles: 2, duration: 60, leader_speed: 0.4, {robots}, road: {{slope: {slope}}},
             events: [{{at: 20, event: brake}}]"
        );
        let run = Run::of(&scenario(&yaml), seed);
        for id in 1..=2 {
            let sure = run.at(id, 19.0).command.braking.capability.sure_braking;
            assert_near(sure, braking + 9.81 * slope, 0.1);
            assert!(swing(run.during(id, 40.0, 60.0), |it| it.body.x) < 0.01, "{slope}: {id}");
        }
    }
}
