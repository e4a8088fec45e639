//! The search for collisions.

use platoon_agreement::sim::{Drive, DriveOptions, Mistake, Scenario, Stress};

#[test]
fn no_truthfully_declared_platoon_collides() {
    let outcome = Stress::new(1, 600).run(&|_| {}).unwrap();
    if let Some(example) = outcome.examples.first() {
        panic!("{:?}, such as:\n{}", outcome.total, example.scenario);
    }
    assert!(outcome.total.close >= 480, "{:?}", outcome.total);
    assert!(outcome.least_gap_share.unwrap() < 1.0);
    let features: Vec<_> =
        Stress::FEATURES.iter().filter(|it| !outcome.features.contains_key(*it)).collect();
    assert!(features.is_empty(), "no drive had {features:?}");
}

#[test]
fn it_finds_an_instant_stop_a_short_headway_and_a_dead_time_that_is_left_out() {
    // Cars with radars have the least to spare. No artefact or loss gets the blame.
    let mut honest = Stress::new(4, 1000);
    let faults = Stress::FEATURES.iter().skip_while(|name| **name != "lossy_radio");
    let others = ["robot", "model_car", "truck", "stranger", "front_range", "scan"];
    honest.without = faults.chain(&others).map(|name| name.to_string()).collect();
    let collisions = |stress: &Stress| stress.run(&|_| {}).unwrap().total.collisions;
    assert_eq!(collisions(&honest), 0);
    for (mistake, undeclared) in [
        (Some(Mistake::InstantStop), vec![]),
        (Some(Mistake::ShortHeadway), vec![]),
        (None, vec!["dead_time".into()]),
    ] {
        let mut stress = honest.clone();
        (stress.mistake, stress.undeclared) = (mistake, undeclared);
        assert!(collisions(&stress) > 0, "{stress:?}");
    }
}

#[test]
fn parameters_that_are_untrue_collide_and_the_scenario_plays_it_again() {
    let mut stress = Stress::new(1, 400);
    stress.undeclared = vec!["predecessor_braking".into(), "dead_time".into()];
    let outcome = stress.run(&|_| {}).unwrap();
    assert!(!outcome.examples.is_empty());
    for example in &outcome.examples {
        let mut options = DriveOptions::default();
        options.seed = example.seed.into();
        let scenario = Scenario::parse("again", &example.scenario).unwrap();
        let again = Drive::new(&scenario, &options).unwrap().run(&mut |_, _, _| {});
        assert!(again.collisions > 0, "{}", example.scenario);
    }
    stress.jobs = 3;
    assert_eq!(stress.run(&|_| {}).unwrap(), outcome);
}

#[test]
fn features_can_be_left_out_but_not_all_of_them() {
    let run = |without: &[&str]| {
        let mut stress = Stress::new(2, 35);
        stress.without = without.iter().map(|name| name.to_string()).collect();
        stress.run(&|_| {}).map_err(|error| error.to_string())
    };
    let outcome = run(&["car", "truck", "model_car", "outage"]).unwrap();
    assert_eq!((outcome.features["robot"].drives, outcome.features.get("outage")), (35, None));
    assert!(run(&["lorry"]).unwrap_err().contains("truck"));
    assert!(run(&["car", "truck", "model_car", "robot"]).unwrap_err().contains("no drive is left"));
}

#[test]
fn the_rare_drives_that_a_long_search_singles_out_end_with_room_to_spare() {
    let files: Vec<_> = std::fs::read_dir("tests/world/found").unwrap().flatten().collect();
    assert!(!files.is_empty());
    for file in files {
        let text = std::fs::read_to_string(file.path()).unwrap();
        let scenario = Scenario::parse("found", &text).unwrap();
        let mut options = DriveOptions::default();
        options.seed = scenario.description.rsplit(' ').next().unwrap().parse().unwrap();
        let outcome = Drive::new(&scenario, &options).unwrap().run(&mut |_, _, _| {});
        let tree: serde_yaml_ng::Value = serde_yaml_ng::from_str(&text).unwrap();
        let declared = tree["parameters"]["standstill_gap"].as_f64().unwrap();
        let share = outcome.min_gap.unwrap() / declared;
        assert!(outcome.collisions == 0 && share >= 0.2, "{file:?}: {share} of standstill_gap");
    }
}
