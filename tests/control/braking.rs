//! The leader of eight vehicles brakes at 8 m/s².

use platoon_agreement::sim::{Drive, Outage, Traffic, worst_braking_gap};

use crate::support::{KMH, Run, drive, scenario};

fn settled(kmh: f64, more: &str, seed: u64) -> Drive {
    let yaml = format!("vehicles: 8, duration: 60, leader_speed: {}, {more}", kmh * KMH);
    let mut drive = drive(&scenario(&yaml), seed);
    drive.run_until(5.0, &mut |_, _, _| {});
    drive
}

fn blackout() -> Outage {
    Outage::new(0.0, 1000.0)
}

#[test]
fn half_a_metre_is_left_from_any_speed_with_the_radio_alive_or_dying_at_any_moment() {
    for kmh in [30.0, 50.0, 80.0, 100.0, 130.0] {
        let gap = worst_braking_gap(&settled(kmh, "", kmh as u64), blackout()).unwrap();
        println!("{kmh} km/h: {gap:.2} m");
        assert!(gap >= 0.5, "{gap} m from {kmh} km/h");
    }
}

#[test]
fn half_a_metre_is_left_with_any_one_link_dead() {
    let links = (1..=8).flat_map(|from| (1..=8).map(move |to| (from, to)));
    let mut least = f64::INFINITY;
    for (seed, (from, to)) in links.filter(|(from, to)| from != to).enumerate() {
        let (start, kmh) = (2.5 + 0.013 * seed as f64, [130.0, 30.0, 90.0][seed % 3]);
        let yaml = format!(
            "vehicles: 8, duration: 13, leader_speed: {}, events: [{{at: 3, event: brake}}],
             radio: {{outages: [{{start: {start}, from: {from}, to: {to}}}]}}",
            kmh * KMH
        );
        let gap = drive(&scenario(&yaml), seed as u64).run(&mut |_, _, _| {}).min_gap.unwrap();
        assert!(gap >= 0.5, "{gap} m with the link from {from} to {to} dead");
        least = least.min(gap);
    }
    println!("{least:.2} m");
}

#[test]
fn half_a_metre_is_left_by_vehicles_that_track_cmd_vel() {
    for (kmh, lag) in [(130.0, 0.5), (30.0, 0.5), (100.0, 0.0)] {
        // The controllers expect their default lag, even of a vehicle that has none.
        let more = format!(
            "vehicle: {{input: cmd_vel, lag: {lag}}}, leader: {{}},
             parameters: {{actuator_lag: 0.5, predecessor_lag: 0.5}}"
        );
        let gap = worst_braking_gap(&settled(kmh, &more, 1), blackout()).unwrap();
        println!("{kmh} km/h, lag {lag}: {gap:.2} m");
        assert!(gap >= 0.5, "{gap} m from {kmh} km/h with a lag of {lag} s");
    }
}

#[test]
fn half_a_metre_is_left_when_the_brake_interrupts_a_swing_at_any_phase() {
    let mut sinusoid = platoon_agreement::sim::Scenario::load("sinusoid").unwrap();
    sinusoid.vehicles = 4;
    let mut drive = drive(&sinusoid, 2);
    for phase in 0..5 {
        drive.run_until(15.0 + f64::from(phase), &mut |_, _, _| {});
        let gap = worst_braking_gap(&drive, blackout()).unwrap();
        println!("{phase} s: {gap:.2} m");
        assert!(gap >= 0.5, "{gap} m at {phase} s into the swing");
    }
}

#[test]
fn half_a_metre_is_left_with_a_delay_or_a_lag_that_nobody_declared() {
    for more in [
        "sensor: {latency: 0.08}, parameters: {sensor_latency: 0.0}",
        "vehicle: {lag: 0.55}, leader: {}, parameters: {actuator_lag: 0.5}",
        "sensor: {period: 0.1}, parameters: {sensor_period: 0.05}",
    ] {
        let gap = worst_braking_gap(&settled(130.0, more, 1), blackout()).unwrap();
        println!("{more}: {gap:.2} m");
        assert!(gap >= 0.5, "{gap} m with {more}");
    }
}

#[test]
fn from_the_medium_headway_cmd_vel_may_stall_for_200_ms_at_any_moment_of_a_blackout_brake() {
    let yaml = "vehicles: 2, duration: 9, leader_speed: 20, headway: 0.9, leader: {position_error: 2},
                vehicle: {input: cmd_vel}, radio: {outages: [{start: 3}]}, events: [{at: 3, event: brake}]";
    for tenths in 30..60 {
        let (mut drive, stall) = (drive(&scenario(yaml), 1), f64::from(tenths) / 10.0);
        let mut last = 0.0;
        drive.run_until(stall, &mut |_, id, traffic| {
            if let (2, Traffic::Command(command, _)) = (id, traffic) {
                last = command.speed;
            }
        });
        for _ in 0..20 {
            drive.road_mut().handle_cmd_vel(2, last);
            drive.tick(&mut |_, _, _| {});
        }
        let gap = drive.run(&mut |_, _, _| {}).min_gap.unwrap();
        assert!(gap >= 0.5, "{gap} m after a stall at {stall} s");
    }
}

#[test]
fn a_vehicle_alone_stops_for_a_standing_obstacle_that_comes_into_range_at_130_kmh() {
    let run = Run::of(
        &scenario(
            "vehicles: 1, duration: 40, leader_speed: 36.1,
             events: [{at: 2, event: cut_in, vehicle: 1, gap: 200, speed: 0}]",
        ),
        1,
    );
    let end = &run.at(1, 40.0).body;
    assert!(run.outcome.min_gap.unwrap() > 1.0, "{:?}", run.outcome);
    assert!(end.speed == 0.0 && end.gap < 3.0, "{end:?}");
}
