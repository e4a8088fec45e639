//! Scenario files, and `platoon simulate` as a user runs it.

use platoon_agreement::sim::Scenario;

use crate::support::{platoon, platoon_json};

#[test]
fn every_built_in_scenario_ends_without_a_collision_or_a_violation() {
    for name in Scenario::names() {
        let (status, json) = platoon_json(&["simulate", name]);
        assert_eq!((status, &json["collisions"]), (0, &0.into()), "{json}");
        assert!(json["longest_disagreement_rounds"].as_u64().unwrap() <= 1, "{json}");
    }
}

#[test]
fn a_seed_fixes_the_run() {
    let run = |seed| platoon_json(&["simulate", "demo", "--seed", seed]).1["vehicles"].clone();
    assert_eq!(run("7"), run("7"));
    assert_ne!(run("7"), run("8"));
}

#[test]
fn a_collision_is_counted_and_is_exit_status_1() {
    let (status, json) = platoon_json(&[
        "simulate",
        "blackout-brake",
        "--hard-bounds",
        "--timeout-baseline",
        "-p",
        "low.min_acceleration:=-5.0",
    ]);
    assert_eq!((status, &json["min_gap"]), (1, &0.0.into()));
    assert!(json["collisions"].as_u64().unwrap() > 0);
}

#[test]
fn in_the_papers_example_only_timeouts_with_hard_bounds_collide() {
    let (_, json) = platoon_json(&["simulate", "paper-example", "--compare"]);
    let runs = json["runs"].as_array().unwrap();
    assert_eq!(runs.len(), 4);
    for run in runs {
        let by_timeout = run["coordination"] == "timeout";
        assert_eq!(run["collisions"] != 0, by_timeout && run["hard_bounds"] == true, "{run}");
        assert_eq!(run["longest_disagreement_rounds"].as_u64().unwrap() > 1, by_timeout, "{run}");
    }
}

#[test]
fn out_leaves_a_bag_whose_audit_agrees_with_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("new/run");
    let (_, run) = platoon_json(&["simulate", "paper-example", "--out", out.to_str().unwrap()]);
    assert!(out.join("report.html").is_file());
    let page = folder.path().join("again.html");
    let (status, report) =
        platoon_json(&["report", run["bag"].as_str().unwrap(), "--out", page.to_str().unwrap()]);
    assert_eq!((status, &report["rounds"]), (0, &250.into()), "{report}");
    assert_eq!(report["longest_disagreement_rounds"], 1);
}

#[test]
fn a_scenario_that_cannot_be_played_is_refused_with_the_cause() {
    let base = "format: 1\nvehicles: 3\nduration: 9\nleader_speed: 20\n";
    for (yaml, cause) in [
        (base.replace("format: 1", "format: 2\nwind: 3"), "reads only 1"),
        (base.replace("format: 1\n", ""), "format: 1"),
        (base.replace("vehicles: 3", "vehicles: 33"), "vehicles must be from 1 to 32"),
        (base.replace("9", ".nan"), "duration must be"),
        (base.replace("20", "[[5, 1], [4, 1]]"), "the time 4"),
        (format!("{base}durration: 3"), "unknown field `durration`"),
        (format!("{base}events: [{{at: 1, event: brake, hard: 1}}]"), "unknown field `hard`"),
        (format!("{base}events: [{{at: 1, event: leave, vehicle: 4}}]"), "vehicle 4"),
        (format!("{base}events: [{{at: 2, until: 1, event: brake}}]"), "until must be"),
        (format!("{base}radio: {{loss: 15}}"), "radio.loss"),
        (format!("{base}platoons: [[1, 2], [2, 3]]"), "vehicle 2 twice"),
    ] {
        let error = Scenario::parse("test", &yaml).unwrap_err().to_string();
        assert!(error.contains(cause), "{yaml}: {error}");
    }
}

#[test]
fn bad_options_are_exit_status_2() {
    for (arguments, cause) in [
        (&["crusie"][..], "cruise, sinusoid"),
        (&["--vehicles", "0"], "vehicles must be"),
        (&["--loss", "-0.1"], "loss"),
        (&["cut-in", "--vehicles", "1"], "names vehicle"),
        (&["-p", "high.headwy:=0.4"], "high.headway"),
        (&["--duration", "80000"], "vehicles x duration"),
        (&["--leader-speed", "absent.csv"], "absent.csv"),
    ] {
        let output = platoon(&[&["simulate"], arguments].concat());
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && error.contains(cause), "{arguments:?}: {error}");
    }
}
