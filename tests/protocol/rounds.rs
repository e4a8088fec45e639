//! Algorithm 1 for a fixed platoon.

use std::time::Duration;

use platoon_agreement::msg::{Message, Reason};
use platoon_agreement::protocol::{Config, GossipKind};

use crate::fleet::{FIRST, Fleet, HIGH, at, ms, settings};

#[test]
fn a_starting_vehicle_sits_out_its_round_and_then_offers_the_fallback() {
    let mut fleet = Fleet::settled(&[&[1, 2, 3]]);
    assert_eq!(fleet.timeline(2, FIRST), ".__2222222");
    let vehicle = fleet.vehicle(2);
    assert_eq!(vehicle.sent[0].round, FIRST + 1);
    assert!(vehicle.sent[0].data.is_empty());
    assert!(vehicle.levels[..2].iter().all(|level| level.reason == Reason::Starting));
    assert_eq!(fleet.diagnosis(2), "");
}

#[test]
fn one_miss_costs_one_round_of_disagreement_and_one_of_correction() {
    let mut fleet = Fleet::settled(&[&[1, 2]]);
    fleet.cut = vec![(1, 2)];
    // To the very end of the round, where the last repeats are.
    fleet.run_until(at(101.1));
    fleet.cut.clear();
    fleet.run_until(at(101.497));
    assert_eq!(fleet.timeline(1, FIRST + 10), "22_22");
    assert_eq!(fleet.timeline(2, FIRST + 10), "2__22");
    assert_eq!(fleet.audit().disagreements, [FIRST + 11]);
    let miss = &fleet.vehicle(2).levels[10];
    assert_eq!(
        (miss.reason, miss.limited_by, &miss.missing[..]),
        (Reason::MissingData, 1, &[1][..])
    );
    let correction = &fleet.vehicle(1).levels[11];
    assert_eq!((correction.reason, correction.limited_by), (Reason::PeerFallback, 2));
}

#[test]
fn a_relay_bridges_a_dead_link_for_levels_and_for_peer_states() {
    let mut fleet = Fleet::settled(&[&[1, 2, 3]]);
    fleet.cut = vec![(1, 3), (3, 1)];
    fleet.run(10);
    assert_eq!(fleet.timeline(3, FIRST + 10), "2222222222");
    let now = fleet.now;
    let peers = fleet.vehicle(3).member.peers(now).peers;
    assert_eq!(peers.iter().map(|peer| peer.vehicle_id).collect::<Vec<_>>(), [1, 2, 3]);
    assert_eq!(peers[0].state.stamp, at(101.9));
}

#[test]
fn a_stall_gives_the_fallback_and_no_catch_up_rounds() {
    let mut fleet = Fleet::settled(&[&[1, 2]]);
    fleet.vehicle(2).asleep_until = at(101.32);
    fleet.run(7);
    assert_eq!(fleet.timeline(1, FIRST + 9), "22____22");
    assert_eq!(fleet.timeline(2, FIRST + 9), "2...__22");
    assert_eq!(fleet.vehicle(2).levels[9].reason, Reason::Stalled);
    fleet.audit();
}

#[test]
fn a_restart_in_mid_round_stays_silent_for_that_round() {
    let mut fleet = Fleet::settled(&[&[1, 2]]);
    fleet.run_until(at(101.05));
    fleet.restart(2);
    let before = fleet.vehicle(2).sent.len();
    fleet.run(8);
    assert_eq!(fleet.vehicle(2).sent[before].round, FIRST + 11);
    // For four of these, the peer keeps the id for the earlier process.
    assert_eq!(fleet.timeline(2, FIRST + 10), "2______22");
    fleet.audit();
}

#[test]
fn the_farewell_is_expired_and_breaks_no_guarantee() {
    let mut fleet = Fleet::settled(&[&[1, 2]]);
    let now = fleet.now;
    let vehicle = fleet.vehicle(2);
    let farewell = vehicle.member.farewell(now);
    assert_eq!(
        (farewell.fallback, farewell.reason, farewell.valid_until),
        (true, Reason::Shutdown, now)
    );
    vehicle.levels.push(farewell);
    vehicle.asleep_until = at(1e6);
    fleet.run(4);
    assert_eq!(fleet.audit().longest_disagreement_rounds, 1);
}

#[test]
fn a_level_carries_its_row_its_deadline_and_every_payload() {
    let mut fleet = Fleet::settled(&[&[7, 3]]);
    fleet.vehicle(3).member.handle_payload(&[9; 64]).unwrap();
    let refusal = fleet.vehicle(3).member.handle_payload(&[1; 65]).unwrap_err();
    assert!(refusal.to_string().contains("64 at most"));
    fleet.run(2);
    let level = fleet.vehicle(7).last();
    assert_eq!(
        (level.level, &*level.level_name, level.headway, level.fallback_headway),
        (HIGH, "high", 0.5, 1.5)
    );
    assert_eq!((level.round, level.valid_until), (FIRST + 11, at(101.25)));
    let payloads: Vec<_> =
        level.snapshot.iter().map(|entry| (entry.vehicle_id, entry.payload.clone())).collect();
    assert_eq!(payloads, [(7, vec![]), (3, vec![9; 64])]);
}

#[test]
fn periodic_gossip_sends_four_times_in_the_papers_window() {
    let mut fleet = Fleet::of(&[]);
    let mut paper = settings(1, &[1]);
    paper.protocol.gossip = GossipKind::Periodic;
    (paper.protocol.round_length, paper.protocol.max_delay) = (ms(260), ms(100));
    fleet.add(paper, None);
    fleet.run_until(at(100.359));
    let stamps: Vec<_> = fleet.vehicle(1).sent.iter().map(|gossip| gossip.stamp).collect();
    assert_eq!(stamps, [100.105, 100.155, 100.205, 100.255].map(at));
}

#[test]
fn gossip_of_eight_fits_600_bytes_and_the_largest_is_accepted() {
    let mut fleet = Fleet::settled(&[&[1, 2, 3, 4, 5, 6, 7, 8]]);
    let full = fleet.vehicles.iter().flat_map(|v| &v.sent).find(|gossip| gossip.data.len() == 8);
    let mut signed = full.unwrap().clone();
    signed.mac = vec![0; 16];
    assert!(signed.to_cdr().len() <= 600, "{}", signed.to_cdr().len());

    let members: Vec<u32> = (1..=32).collect();
    fleet = Fleet::of(&[]);
    for &id in &members {
        fleet.add(settings(id, &members), Some(crate::strangers::key("one")));
        fleet.vehicle(id).member.handle_payload(&[1; 64]).unwrap();
    }
    fleet.run(5);
    assert!(fleet.all_high());
    let now = fleet.now;
    assert!(fleet.vehicles.iter().flat_map(|v| &v.sent).any(|gossip| gossip.data.len() == 32));
    assert_eq!(fleet.vehicle(1).member.status(now).counters.dropped_malformed, 0);
}

#[test]
fn settings_that_cannot_work_are_refused_by_name() {
    let blamed = |change: fn(&mut Config)| {
        let mut config = Config::new(1, [1, 2]);
        change(&mut config);
        config.validate().unwrap_err().parameter
    };
    assert_eq!(blamed(|config| config.vehicle_id = 0), "vehicle_id");
    assert_eq!(blamed(|config| config.vehicle_id = 3), "members");
    assert_eq!(blamed(|config| config.members = vec![1, 2, 1]), "members");
    assert_eq!(blamed(|config| config.members = (1..=33).collect()), "members");
    assert_eq!(blamed(|config| config.round_length = ms(15)), "round_length");
    assert_eq!(blamed(|config| config.sync_bound = Duration::MAX), "round_length");
    assert_eq!(blamed(|config| config.gossip_period = Duration::ZERO), "gossip_period");
    assert_eq!(blamed(|config| config.min_send_interval = ms(101)), "min_send_interval");
}
