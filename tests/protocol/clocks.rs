//! Clocks that differ, step and jump.

use platoon_agreement::msg::Reason;

use crate::fleet::{FIRST, Fleet, HIGH, at};

#[test]
fn gossip_that_comes_early_is_kept_for_its_round() {
    let mut fleet = Fleet::settled(&[&[1, 2]]);
    fleet.vehicle(1).offset = 0.06;
    fleet.run(3);
    // Vehicle 2 hears vehicle 1 only ahead of its own round.
    for _ in 0..3 {
        fleet.cut = vec![(1, 2)];
        fleet.run_until(fleet.now + crate::fleet::ms(45));
        fleet.cut.clear();
        fleet.run_until(fleet.now + crate::fleet::ms(55));
    }
    assert!(fleet.vehicle(2).last().missing.is_empty());
    fleet.audit();
}

#[test]
fn a_peer_whose_clock_is_off_is_named_with_its_offset() {
    let mut fleet = Fleet::of(&[&[1, 2, 3]]);
    fleet.vehicle(3).offset = 0.3;
    fleet.run(10);
    let level = fleet.vehicle(1).last();
    assert_eq!((level.fallback, level.reason, level.limited_by), (true, Reason::ClockOffset, 3));
    assert!(fleet.diagnosis(1).starts_with("the clock of vehicle 3 is 0.299 s ahead"));
    assert!(fleet.diagnosis(3).starts_with("the clock of vehicle 1 is 0.301 s behind"));
}

#[test]
fn a_small_steady_offset_is_reported_while_the_level_holds() {
    let mut fleet = Fleet::of(&[&[1, 2]]);
    fleet.vehicle(2).offset = 0.012;
    fleet.run(10);
    assert!(fleet.all_high());
    assert!(fleet.diagnosis(1).starts_with("the clock of vehicle 2 is 0.011 s ahead"));
}

#[test]
fn a_step_back_across_a_boundary_runs_no_round_twice() {
    let mut fleet = Fleet::settled(&[&[1, 2]]);
    fleet.run_until(at(101.002));
    fleet.vehicle(2).offset = -0.005;
    fleet.wake(1);
    fleet.run(5);
    let rounds: Vec<_> = fleet.vehicle(2).levels.iter().map(|level| level.round).collect();
    assert_eq!(rounds, (FIRST + 1..=FIRST + 14).collect::<Vec<_>>());
    assert_eq!(fleet.timeline(2, FIRST + 9), "222222");
}

#[test]
fn a_step_back_of_several_rounds_falls_back_at_once_and_waits_for_the_clock() {
    let mut fleet = Fleet::settled(&[&[1]]);
    fleet.vehicle(1).offset = -0.3;
    fleet.wake(0);
    let level = fleet.vehicle(1).last();
    assert_eq!((level.round, level.fallback, level.reason), (FIRST + 10, true, Reason::ClockJump));
    fleet.run(7);
    let vehicle = fleet.vehicle(1);
    assert!(vehicle.levels.is_sorted_by_key(|level| level.round));
    assert!(vehicle.sent.is_sorted_by_key(|gossip| gossip.round));
    assert_eq!(fleet.timeline(1, FIRST + 9), "2__22");
}

#[test]
fn a_jump_back_to_the_start_begins_afresh() {
    let mut fleet = Fleet::settled(&[&[1, 2]]);
    for index in 0..2 {
        fleet.vehicles[index].offset = -100.95;
        fleet.vehicles[index].levels.clear();
        fleet.wake(index);
        assert_eq!(fleet.vehicles[index].last().reason, Reason::ClockJump);
    }
    fleet.run(4);
    assert_eq!(fleet.timeline(1, 0), ".__22");
    let level = fleet.vehicle(2).last();
    assert_eq!((level.level, level.snapshot[0].state.stamp), (HIGH, at(0.3)));
    let peers = fleet.vehicle(2).member.peers(at(0.447)).peers;
    assert!(peers[0].state.stamp < at(1.0), "a state from before the jump is not the newest");
}
