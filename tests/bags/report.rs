//! `platoon report`. tests/ros/test_report_page.py opens its page in a browser.

use std::fs;

use platoon_agreement::msg::{Reason, ServiceLevel};
use platoon_agreement::protocol::Instant;
use serde_json::{Value, json};
use tempfile::tempdir;

use crate::runs::*;
use crate::support::*;

type Levels = Vec<(Instant, ServiceLevel)>;

/// Rounds 11 to 59 in each lap. Vehicle 2 hears nothing in round 30 of the first, 33 of the next.
fn laps(count: usize) -> Levels {
    platoon(&vec![1050..6000; count], |lap, round, id| id == 2 && round == 30 + 3 * lap as u64)
}

/// Makes vehicle 3 alone fall back in the last rounds 50 and 51.
fn plant(mut levels: Levels) -> Levels {
    let chosen =
        |level: &&mut ServiceLevel| level.vehicle_id == 3 && [50, 51].contains(&level.round);
    for level in levels.iter_mut().rev().map(|(_, level)| level).filter(chosen).take(2) {
        (level.fallback, level.level, level.reason) = (true, 0, Reason::MissingData);
        (level.missing, level.snapshot) = (vec![1], vec![]);
    }
    levels
}

/// The exit status and the JSON for one bag.
fn audit(levels: &Levels) -> (i32, Value) {
    let folder = tempdir().unwrap();
    record(folder.path(), "run.mcap", levels);
    let ran = run(folder.path(), "report run.mcap --json");
    (ran.status, ran.json())
}

/// As `audit`, with a bag for each vehicle.
fn audit_apart(levels: &Levels) -> (i32, Value) {
    let folder = tempdir().unwrap();
    for id in 1..=3 {
        let own = levels.iter().filter(|(_, level)| level.vehicle_id == id);
        record(folder.path(), &format!("{id}.mcap"), own);
    }
    let ran = run(folder.path(), "report 1.mcap 2.mcap 3.mcap --json");
    (ran.status, ran.json())
}

fn planted(stretch: usize) -> Value {
    json!({ "guarantee": "G1", "round": 51, "vehicles": [1, 2, 3], "stretch": stretch })
}

fn first_g1(report: &Value) -> &Value {
    report["violations"].as_array().unwrap().iter().find(|v| v["guarantee"] == "G1").unwrap()
}

#[test]
fn a_run_with_a_loss_passes_with_one_round_of_disagreement() {
    for (status, report) in [audit(&laps(1)), audit_apart(&laps(1))] {
        assert_eq!(
            (status, &report["violations"], &report["warnings"]),
            (0, &json!([]), &json!([]))
        );
        assert_eq!(
            (&report["rounds"], &report["longest_disagreement_rounds"]),
            (&json!(49), &json!(1))
        );
    }
}

#[test]
fn a_planted_disagreement_of_two_rounds_is_caught_and_named() {
    let levels = plant(laps(1));
    for (status, report) in [audit(&levels), audit_apart(&levels)] {
        assert_eq!((status, first_g1(&report)), (1, &planted(1)));
        assert_eq!(report["longest_disagreement_rounds"], 2);
    }
    let folder = tempdir().unwrap();
    record(folder.path(), "run.mcap", &levels);
    let text = run(folder.path(), "report run.mcap").stdout;
    assert!(text.contains("G1 broken in round 51: vehicles [1, 2, 3]"), "{text}");
}

#[test]
fn rounds_missing_from_the_recording_are_listed_but_are_no_violation() {
    let mut levels = laps(1);
    levels.retain(|(_, level)| level.vehicle_id != 3 || !(40..45).contains(&level.round));
    let (status, report) = audit(&levels);
    let gap = json!([{ "vehicle": 3, "first_round": 40, "last_round": 44, "stretch": 1 }]);
    assert_eq!((status, &report["unrecorded"]), (0, &gap));
}

#[test]
fn recordings_may_start_and_end_apart_and_on_other_clocks() {
    let mut levels = plant(laps(1));
    levels.retain(|(_, level)| {
        [0..99, 0..35, 31..99][level.vehicle_id as usize - 1].contains(&level.round)
    });
    for (received, level) in &mut levels {
        *received += std::time::Duration::from_secs(1000) * level.vehicle_id;
    }
    let (_, report) = audit_apart(&levels);
    assert_eq!((&first_g1(&report)["round"], &report["unrecorded"]), (&json!(51), &json!([])));
    levels.retain(|(_, level)| level.round < 50);
    assert_eq!(audit_apart(&levels).0, 0);
}

#[test]
fn bags_may_overlap_but_those_of_different_runs_get_a_warning() {
    let folder = tempdir().unwrap();
    let levels = laps(2);
    let (first, second) = levels.split_at(147);
    record(folder.path(), "first.mcap", first);
    record(folder.path(), "part.mcap", &first[50..]);
    record(folder.path(), "second.mcap", &second[3..]);
    let same = run(folder.path(), "report first.mcap part.mcap");
    assert_eq!((same.status, same.stderr.as_str()), (0, ""));
    assert!(run(folder.path(), "report first.mcap second.mcap").stderr.contains("different runs"));
}

#[test]
fn a_member_that_was_not_recorded_is_named() {
    let mut levels = laps(1);
    levels.retain(|(_, level)| level.vehicle_id != 2);
    let (status, report) = audit(&levels);
    assert!(status == 0 && report["warnings"][0].as_str().unwrap().contains("members [2]"));
}

#[test]
fn laps_of_a_looping_clock_are_audited_apart() {
    for check in [audit, audit_apart] {
        let (status, report) = check(&laps(3));
        assert_eq!((status, &report["stretches"], &report["rounds"]), (0, &json!(3), &json!(147)));
        assert_eq!(first_g1(&check(&plant(laps(3))).1), &planted(3));
    }
}

#[test]
fn a_vehicle_that_is_unrecorded_across_a_loop_lands_in_the_right_lap() {
    // From the start into the second lap, and from early in the first to late in the second.
    for unrecorded in [0.0..6.0, 1.0..8.0] {
        let mut levels = plant(laps(2));
        levels
            .retain(|(at, level)| level.vehicle_id != 3 || !unrecorded.contains(&at.as_secs_f64()));
        let (_, report) = audit(&levels);
        assert_eq!((first_g1(&report), &report["stretches"]), (&planted(2), &json!(2)));
        levels.retain(|(at, _)| at.as_secs_f64() < 8.8);
        assert_eq!((audit(&levels).0, audit_apart(&levels).0), (0, 0));
    }
}

#[test]
fn recorders_whose_own_clocks_loop_give_no_false_violation() {
    let mut levels = laps(2);
    levels.iter_mut().for_each(|(received, level)| *received = level.header.stamp);
    assert_eq!(audit(&levels).1["warnings"], json!([]));
    let (status, report) = audit_apart(&levels);
    assert!(status == 0 && report["warnings"][0].as_str().unwrap().contains("cannot be lined up"));
}

#[test]
fn a_cut_recording_is_audited_up_to_the_cut() {
    let folder = tempdir().unwrap();
    record(folder.path(), "run.mcap", &laps(1));
    let bytes = fs::read(folder.path().join("run.mcap")).unwrap();
    fs::write(folder.path().join("run.mcap"), &bytes[..bytes.len() * 2 / 3]).unwrap();
    let ran = run(folder.path(), "report run.mcap --json");
    assert!(ran.status == 0 && ran.stderr.contains("warning: run.mcap: is cut off"));
    assert!((30..40).contains(&ran.json()["rounds"].as_u64().unwrap()));
}

#[test]
fn extreme_values_cause_no_panic_and_oversized_lists_are_left_out() {
    let mut levels = laps(1);
    let (received, model) = levels[60].clone();
    levels.extend(
        [
            ServiceLevel {
                vehicle_id: 9,
                round: u64::MAX,
                round_length: f64::NAN,
                ..model.clone()
            },
            ServiceLevel { vehicle_id: 8, level: 255, headway: f64::INFINITY, ..model.clone() },
            ServiceLevel { members: (1..100).collect(), ..model },
        ]
        .map(|level| (received, level)),
    );
    let (status, report) = audit(&levels);
    assert!(
        status == 1 && report["warnings"][0].as_str().unwrap().contains("more than 32 members")
    );
}

#[test]
fn a_bag_without_levels_is_refused() {
    let folder = tempdir().unwrap();
    write_mcap(&folder.path().join("run.mcap"), chunked(None), &drive(5));
    assert!(
        run(folder.path(), "report run.mcap")
            .refusal()
            .contains("no platoon_agreement/msg/ServiceLevel")
    );
    assert!(!folder.path().join("report.html").exists());
}

#[test]
fn the_page_replaces_an_earlier_page_and_nothing_else() {
    let folder = tempdir().unwrap();
    record(folder.path(), "run.mcap", &laps(1));
    for _ in 0..2 {
        assert_eq!(run(folder.path(), "report run.mcap --out new/page.html").status, 0);
    }
    assert!(
        run(folder.path(), "report run.mcap --out run.mcap").refusal().contains("not a report")
    );
    assert_eq!(read(&folder.path().join("run.mcap")).unwrap().0.len(), 147);
}
