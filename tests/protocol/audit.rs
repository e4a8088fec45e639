//! The audit finds faults planted in a good recording, and invents none.

use platoon_agreement::audit::{Audit, Findings, Guarantee};
use platoon_agreement::msg::ServiceLevel;

use crate::fleet::{FIRST, Fleet};

/// Audits rounds `FIRST + 1` to `FIRST + 9` of three vehicles. `tamper` gets vehicle 2's levels
/// with their round counted from `FIRST`, and says whether each was recorded.
fn audited(mut audit: Audit, tamper: impl Fn(u64, &mut ServiceLevel) -> bool) -> Findings {
    let fleet = Fleet::settled(&[&[1, 2, 3]]);
    for mut level in fleet.vehicles.iter().flat_map(|vehicle| vehicle.levels.clone()).rev() {
        if level.vehicle_id != 2 || tamper(level.round - FIRST, &mut level) {
            audit.add(&level);
        }
    }
    audit.findings()
}

fn broken(tamper: impl Fn(u64, &mut ServiceLevel)) -> Vec<(Guarantee, u64)> {
    let findings = audited(Audit::of_recording(), |round, level| {
        tamper(round, level);
        true
    });
    findings
        .violations
        .iter()
        .map(|violation| (violation.guarantee, violation.round - FIRST))
        .collect()
}

#[test]
fn a_good_recording_passes() {
    let findings = audited(Audit::of_recording(), |_, _| true);
    assert_eq!((findings.rounds, findings.longest_disagreement_rounds), (9, 0));
    assert!(findings.violations.is_empty() && findings.gaps.is_empty());
}

#[test]
fn each_guarantee_is_checked() {
    let in_rounds = |rounds: &[u64], change: fn(&mut ServiceLevel)| {
        broken(|round, level| {
            if rounds.contains(&round) {
                change(level);
            }
        })
    };
    let miss: fn(&mut ServiceLevel) = |level| (level.fallback, level.missing) = (true, vec![1]);
    assert!(in_rounds(&[5, 6], miss).contains(&(Guarantee::G1, 6)));
    assert_eq!(in_rounds(&[5], |level| level.snapshot[0].payload = vec![1]), [(Guarantee::G2, 5)]);
    assert_eq!(in_rounds(&[5], |level| level.offered_level = 1), [(Guarantee::G3, 6)]);
    assert_eq!(in_rounds(&[5], miss), [(Guarantee::G4, 6)]);
    assert_eq!(in_rounds(&[5], |level| level.fallback = true), [(Guarantee::G5, 5)]);
}

#[test]
fn absent_rounds_are_a_gap_in_a_recording_and_the_fallback_in_a_full_account() {
    let without_two = |round, _: &mut ServiceLevel| !(5..=6).contains(&round);
    let recording = audited(Audit::of_recording(), without_two);
    assert!(recording.violations.is_empty());
    let gaps: Vec<_> =
        recording.gaps.iter().map(|gap| (gap.vehicle, gap.first_round, gap.last_round)).collect();
    assert_eq!(gaps, [(2, FIRST + 5, FIRST + 6)]);

    let account = audited(Audit::of_every_output(), without_two);
    assert_eq!(account.longest_disagreement_rounds, 2);
    assert_eq!(
        account.violations[0].to_string(),
        "G1 broken in round 1006: vehicles [1, 2, 3] disagree for the second round in a row"
    );
}
