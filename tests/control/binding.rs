//! Binding braking limits, with config/close.yaml and a radio that loses 15 %.

use std::path::Path;

use platoon_agreement::msg::{ControlCause, ControlMode};
use platoon_agreement::sim::{
    Action, Drive, DriveOptions, Event, Outage, SpeedFile, SpeedOptions, Traffic,
};

use crate::support::{Run, Sample, amplitude, close, mean, most, scenario, swing};

const SPEED: f64 = 27.78;
/// By then the gaps have closed, and what a node assumes at its start has run out.
const SETTLED: f64 = 60.0;
const ALONE: &str = "undeclared: [predecessor_braking, predecessor_lag]";
const TRUCK: &str =
    "{length: 16.5, width: 2.5, max_braking: 5, max_acceleration: 1.2, lag: 0.6, dead_time: 0.2}";

fn platoon(vehicles: u32, more: &str) -> String {
    format!("vehicles: {vehicles}, leader_speed: {SPEED}, radio: {{loss: 0.15}}, {ALONE}, {more}")
}

fn settled(vehicles: u32, more: &str, seed: u64) -> Drive {
    let scenario = scenario(&platoon(vehicles, &format!("duration: 600, {more}")));
    let mut drive = Drive::new(&scenario, &close(seed)).unwrap();
    drive.run_until(SETTLED, &mut |_, _, _| {});
    drive
}

fn event(yaml: &str) -> Event {
    scenario(&format!("vehicles: 8, duration: 600, leader_speed: 1, events: [{{{yaml}}}]"))
        .events
        .remove(0)
}

/// Plays on until everything stands, and gives the least gap.
fn least_gap(drive: &mut Drive, until: f64) -> f64 {
    drive.run_until(until, &mut |_, _, _| {});
    while drive.road().bodies().iter().any(|body| body.speed > 0.05)
        && drive.road().time() < until + 40.0
    {
        drive.tick(&mut |_, _, _| {});
    }
    drive.road().min_gap()
}

#[test]
fn four_cars_keep_five_metres_at_100_kmh_and_eight_keep_seven() {
    for (vehicles, most_gap) in [(2, 5.0), (4, 5.0), (8, 7.0)] {
        let mut widest = 0.0_f64;
        for seed in 1..=5 {
            let run = Run::with(&scenario(&platoon(vehicles, "duration: 150")), &close(seed));
            for id in 2..=vehicles {
                widest = widest.max(most(run.during(id, 90.0, 150.0), |it| it.body.gap));
            }
        }
        println!("{vehicles} cars: {widest:.2} m at most");
        assert!(widest <= most_gap, "{vehicles} cars: {widest} m");
    }
}

#[test]
fn half_a_metre_is_left_whenever_the_radio_dies_before_or_during_a_stop() {
    let leads = [60.0, 30.0, 21.0, 20.2, 19.0, 17.0, 15.0, 12.0, 8.0, 4.0, 2.0, 1.0, 0.3, 0.1, 0.0];
    let during = [-0.02, -0.04, -0.06, -0.08, -0.1, -0.14, -0.2, -0.3, -1.0, -2.5];
    for vehicles in [4, 8] {
        let mut least = f64::INFINITY;
        for seed in 1..=3 {
            let start = settled(vehicles, "", seed);
            for lead in leads.into_iter().chain(during) {
                let (mut drive, at) =
                    (start.clone(), SETTLED + 0.013 * seed as f64 + f64::max(lead, 0.0));
                drive.add_outage(Outage::new(at - lead, 1000.0)).unwrap();
                drive.road_mut().add_event(Event::new(at, Action::Brake {})).unwrap();
                let gap = least_gap(&mut drive, at);
                assert!(
                    gap >= 0.5,
                    "{gap} m for {vehicles} cars, seed {seed}, {lead} s before the stop"
                );
                least = least.min(gap);
            }
        }
        println!("{vehicles} cars: {least:.2} m");
    }
}

#[test]
fn half_a_metre_is_left_with_any_link_dead() {
    let (start, mut least) = (settled(4, "", 1), f64::INFINITY);
    let links = (1..=4).flat_map(|from| (1..=4).map(move |to| (Some(from), Some(to))));
    let ends = (1..=4).flat_map(|id| [(Some(id), None), (None, Some(id))]);
    for (from, to) in links.filter(|(from, to)| from != to).chain(ends) {
        for lead in [0.0, 0.25, 3.0, 18.0] {
            let (mut drive, mut outage) = (start.clone(), Outage::new(SETTLED, 1000.0));
            (outage.from, outage.to) = (from, to);
            drive.add_outage(outage).unwrap();
            drive.road_mut().add_event(Event::new(SETTLED + lead, Action::Brake {})).unwrap();
            let gap = least_gap(&mut drive, SETTLED + lead);
            assert!(gap >= 0.5, "{gap} m with {from:?} to {to:?} dead for {lead} s");
            least = least.min(gap);
        }
    }
    println!("{least:.2} m");
}

#[test]
fn with_a_live_radio_the_leader_stops_within_a_tenth_more_than_alone() {
    let distance = |mut drive: Drive, is_dead: bool| {
        let from = drive.road().bodies()[0].x;
        if is_dead {
            drive.add_outage(Outage::new(SETTLED, 1000.0)).unwrap();
        }
        drive.road_mut().add_event(Event::new(SETTLED, Action::Brake {})).unwrap();
        assert!(least_gap(&mut drive, SETTLED) >= 0.5);
        drive.road().bodies()[0].x - from
    };
    let alone = distance(settled(1, "", 1), false);
    for vehicles in [4, 8] {
        let longest =
            (1..=20).map(|seed| distance(settled(vehicles, "", seed), false)).fold(0.0, f64::max);
        let dead = distance(settled(vehicles, "", 1), true);
        println!(
            "{vehicles} cars: {longest:.1} m, {dead:.1} m with a dead radio, {alone:.1} m alone"
        );
        assert!(longest <= 1.1 * alone && dead > 1.5 * alone, "{longest} m against {alone} m");
    }
}

#[test]
fn nobody_collides_behind_a_stranger_that_brakes_or_stands_with_the_radio_dead() {
    for (vehicles, seed) in [(4, 1), (4, 2), (8, 3)] {
        let stranger = "events: [{at: 0, event: cut_in, vehicle: 1, gap: 60, speed: 25}]";
        let stands = format!("at: {SETTLED}, event: cut_in, vehicle: 1, gap: 152, speed: 0");
        let brakes = format!("at: {SETTLED}, event: stranger_brakes, vehicle: 1");
        for (more, trouble) in [("", stands), (stranger, brakes)] {
            let mut drive = settled(vehicles, more, seed);
            assert!(
                drive.road().bodies().iter().any(|body| body.id == 2 && body.gap < 8.0),
                "{trouble}"
            );
            drive.add_outage(Outage::new(SETTLED, 1000.0)).unwrap();
            drive.road_mut().add_event(event(&trouble)).unwrap();
            drive.run_until(SETTLED + 25.0, &mut |_, _, traffic| {
                if let Traffic::Command(command, _) = traffic {
                    assert_ne!(command.status.cause, ControlCause::Breach, "{trouble}");
                }
            });
            println!("{vehicles} cars, {trouble}: {:.2} m", drive.road().min_gap());
            assert!(drive.road().min_gap() >= 0.5, "{trouble}");
        }
    }
}

#[test]
fn a_truck_behind_a_car_with_files_of_their_own_collides_at_no_level() {
    for (limit, most_headway) in
        [("", 0.6), ("vehicle: {position_error: 2},", 3.0), ("vehicle: {speed_error: 1},", 4.0)]
    {
        for lead in [-99.0, 0.0, 5.0, 14.0, 17.0, 19.5, 21.0, 40.0] {
            let mut drive =
                settled(2, &format!("{limit} models: {{2: {TRUCK}}}, gaps: {{2: 70}}"), 1);
            drive.run_until(90.0, &mut |_, _, _| {});
            let truck = &drive.road().bodies()[1];
            let headway = truck.gap / truck.speed;
            assert!(headway <= most_headway, "{limit} {headway} s");
            let at = 90.0 + f64::max(lead, 0.0);
            drive.add_outage(Outage::new(at - lead, 1000.0)).unwrap();
            drive.road_mut().add_event(Event::new(at, Action::Brake {})).unwrap();
            let gap = least_gap(&mut drive, at);
            println!("{limit} {headway:.2} s, dead for {lead} s: {gap:.2} m");
            assert!(gap >= 0.5, "{limit} {gap} m with the radio dead for {lead} s");
        }
    }
}

#[test]
fn a_truck_that_joins_learns_what_the_car_can_do_at_the_default_levels() {
    let yaml = format!(
        "vehicles: 2, platoons: [[1]], duration: 110, leader_speed: 22, gaps: {{2: 70}}, models: {{2: {TRUCK}}},
         {ALONE}, parameters: {{gossip_format: 2}}, radio: {{outages: [{{start: 80}}]}},
         events: [{{at: 2, event: join, vehicle: 2, behind: 1}}, {{at: 90, event: brake}}]"
    );
    let run = Run::with(&scenario(&yaml), &DriveOptions::default());
    let status = &run.at(2, 79.0).command.status;
    assert!(status.level == 2 && status.headway > 1.4, "{status:?}");
    assert!(run.at(2, 89.0).command.status.least_headway > 1.2);
    assert!(run.outcome.min_gap.unwrap() >= 0.5, "{:?}", run.outcome);
}

#[test]
fn neither_speeds_nor_gap_errors_grow_along_the_platoon() {
    for frequency in [0.05, 0.1, 0.2, 0.4] {
        let wave = format!(
            "{{mean: 25, amplitude: {}, frequency: {frequency}, start: 60}}",
            0.2 / frequency / 2.0
        );
        let yaml = platoon(4, "duration: 300").replace(&SPEED.to_string(), &wave);
        let runs = [1, 2, 3, 4].map(|seed| Run::with(&scenario(&yaml), &close(seed)));
        let mean_amplitude = |id, value: fn(&Sample) -> f64| {
            let each =
                runs.iter().map(|it| amplitude(it.during(id, 100.0, 300.0), frequency, value));
            each.sum::<f64>() / runs.len() as f64
        };
        let speeds = [1, 2, 3, 4].map(|id| mean_amplitude(id, |it| it.body.speed));
        let errors = [2, 3, 4]
            .map(|id| mean_amplitude(id, |it| it.body.gap - it.command.status.desired_gap));
        println!("{frequency} Hz: {speeds:.3?} m/s, {errors:.3?} m");
        // The slack is what noise puts into these amplitudes.
        assert!(speeds.is_sorted_by(|ahead, behind| *behind < ahead + 0.005), "{speeds:?}");
        assert!(errors.is_sorted_by(|ahead, behind| *behind < ahead + 0.01), "{errors:?}");
        assert!(mean(runs[0].during(4, 100.0, 300.0), |it| it.body.gap) < 5.0);
    }
}

/// Drives `speeds`, one a second, after standing until the platoon has closed up.
fn assert_cycle_barely_grows(name: &str, speeds: &[f64]) {
    let points: Vec<_> = (0..).zip(speeds).map(|(at, it)| [SETTLED + f64::from(at), *it]).collect();
    let end = SETTLED + speeds.len() as f64;
    let yaml =
        platoon(4, &format!("duration: {end}")).replace(&SPEED.to_string(), &format!("{points:?}"));
    let run = Run::with(&scenario(&yaml), &close(1));
    let samples = |id| run.during(id, SETTLED, end);
    let tops = [1, 2, 3, 4].map(|id| most(samples(id), |it| it.body.speed));
    let unrest = [1, 2, 3, 4].map(|id| mean(samples(id), |it| it.body.acceleration.powi(2)).sqrt());
    let errors = [2, 3, 4].map(|id| {
        mean(samples(id), |it| (it.body.gap - it.command.status.desired_gap).powi(2)).sqrt()
    });
    println!("{name}: {tops:.2?} m/s, {unrest:.3?} m/s^2, {errors:.2?} m");
    assert!(run.outcome.min_gap >= Some(0.5), "{name}: {:?}", run.outcome);
    // So short a headway passes a wave on undamped, and each vehicle adds a little of its own.
    assert!(tops.is_sorted_by(|ahead, behind| *behind < ahead + 0.1), "{name}: {tops:?}");
    assert!(unrest.is_sorted_by(|ahead, behind| *behind < ahead + 0.02), "{name}: {unrest:?}");
    assert!(errors.is_sorted_by(|ahead, behind| *behind < ahead + 0.1), "{name}: {errors:?}");
}

#[test]
fn a_drive_cycle_barely_grows_along_the_platoon() {
    let each_second = |path: &Path| {
        let profile = SpeedFile::read(path, &SpeedOptions::default()).unwrap().profile;
        (0..=profile.duration() as u32).map(|at| profile.at(f64::from(at))).collect::<Vec<_>>()
    };
    let own = tempfile::NamedTempFile::new().unwrap();
    let cycle =
        "time,speed (m/s)\n0,0\n12,14\n30,14\n42,0\n50,0\n80,27\n130,27\n140,18\n155,25\n180,0\n";
    std::fs::write(own.path(), cycle).unwrap();
    assert_cycle_barely_grows("ours", &each_second(own.path()));
    for name in ["udds", "wltc_3b", "us06"] {
        let path = Path::new("../shared/data/speed").join(format!("{name}.csv"));
        if path.exists() {
            assert_cycle_barely_grows(name, &each_second(&path));
        } else {
            eprintln!("skipped: {} is absent", path.display());
        }
    }
}

#[test]
fn an_hour_of_noise_sets_off_no_hard_braking() {
    let run = Run::with(&scenario(&platoon(4, "duration: 3660")), &close(1));
    for id in 1..=4 {
        let samples = run.during(id, SETTLED, 3660.0);
        let (braking, unrest) =
            (most(samples, |it| -it.body.acceleration), swing(samples, |it| it.body.speed));
        println!("vehicle {id}: {braking:.2} m/s^2, {unrest:.2} m/s");
        assert!(braking <= 2.0, "vehicle {id}: {braking} m/s^2");
    }
    assert!(run.outcome.level_share[3].1 > 0.99, "{:?}", run.outcome.level_share);
}

#[test]
fn when_the_radio_dies_gaps_open_gently_before_the_promises_end() {
    let truck = format!("models: {{3: {TRUCK}}}, gaps: {{3: 70}},");
    for (vehicles, more, seed) in [(2, "", 1), (4, "", 2), (4, "", 3), (8, "", 4), (4, &truck, 5)] {
        let yaml = platoon(vehicles, &format!("{more} duration: 180"))
            .replace("loss: 0.15", "loss: 0.15, outages: [{start: 100}]");
        let run = Run::with(&scenario(&yaml), &close(seed));
        let braking =
            (1..=vehicles).map(|id| most(run.during(id, 100.0, 180.0), |it| -it.body.acceleration));
        let braking = braking.fold(0.0, f64::max);
        println!("{vehicles} vehicles {more} {braking:.2} m/s^2");
        assert!(braking <= 2.0, "{yaml}: {braking} m/s^2");
        assert!(run.at(vehicles, 180.0).body.gap > 1.4 * SPEED);
    }
}

#[test]
fn a_cut_in_that_the_limit_cannot_stop_for_is_a_breach_and_says_so() {
    for (is_dead, gap) in
        [(false, 80), (true, 110), (true, 100), (true, 90), (true, 80), (true, 70)]
    {
        let mut drive = settled(4, "", 1);
        if is_dead {
            drive.add_outage(Outage::new(SETTLED, 1000.0)).unwrap();
        }
        let obstacle = format!("at: {SETTLED}, event: cut_in, vehicle: 1, gap: {gap}, speed: 0");
        drive.road_mut().add_event(event(&obstacle)).unwrap();
        let (mut has_said, mut impact, mut speeds) = (false, 0.0_f64, [0.0; 5]);
        drive.run_until(SETTLED + 15.0, &mut |_, id, traffic| {
            if let Traffic::Command(command, body) = traffic {
                has_said |= id == 1 && command.status.cause == ControlCause::Breach;
                if (0.0..0.15).contains(&body.gap) && body.gap > 0.0 {
                    impact = impact.max(body.speed - speeds[id as usize - 1]);
                }
                speeds[id as usize] = body.speed;
            }
        });
        println!(
            "dead {is_dead}, {gap} m: least gap {:.2} m, closing at {impact:.1} m/s",
            drive.road().min_gap()
        );
        assert!(has_said || !is_dead, "{gap} m");
        assert!(
            drive.outcome().vehicles[0].min_gap > Some(0.0),
            "the leader's own guard was clipped"
        );
        assert!(is_dead || drive.road().collisions() == 0);
    }
}

#[test]
fn an_emergency_reaches_the_last_vehicle_at_once_at_the_default_levels_too() {
    let run = Run::of(
        &scenario("vehicles: 8, duration: 15, leader_speed: 30, events: [{at: 5, event: brake}]"),
        1,
    );
    let last = &run.at(8, 5.1).command;
    assert_eq!((last.status.mode, last.acceleration), (ControlMode::Emergency, -8.0));
    assert!(run.outcome.min_gap.unwrap() > 1.9, "{:?}", run.outcome);
}
