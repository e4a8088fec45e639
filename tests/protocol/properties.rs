//! Seeded runs in which everything goes wrong at once.

use platoon_agreement::protocol::{Change, GossipKind, VehicleId};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::fleet::{Fleet, ms, settings};

#[derive(Default)]
struct Seen {
    disagreements: usize,
    agreed: usize,
    changes: usize,
}

fn hostile_run(seed: u64, size: VehicleId, changing: bool, seen: &mut Seen) {
    println!("seed {seed}, {size} vehicles");
    let mut rng = Pcg64::seed_from_u64(seed);
    let mut fleet = Fleet::of(&[]);
    fleet.rng = Pcg64::seed_from_u64(!seed);
    let ids: Vec<_> = (1..=size).collect();
    let platoon_size = if changing { rng.random_range(1..=ids.len()) } else { ids.len() };
    for members in ids.chunks(platoon_size) {
        for &id in members {
            let mut settings = settings(id, members);
            settings.protocol.gossip =
                if seed.is_multiple_of(4) { GossipKind::Periodic } else { GossipKind::Adaptive };
            settings.raise_hold = ms(seed % 3 * 100);
            fleet.add(settings, None);
        }
    }
    for _ in 0..25 {
        let (id, other) = (rng.random_range(1..=size), rng.random_range(1..=size));
        let now = fleet.now;
        match rng.random_range(0..if changing { 14 } else { 9 }) {
            0 => fleet.loss = [0.0, 0.15, 0.5, 0.9][rng.random_range(0..4)],
            1 => {
                (fleet.duplication, fleet.longest_delay) =
                    (0.3, ms([5, 40, 250][rng.random_range(0..3)]))
            }
            2 => fleet.cut.push((id, other)),
            3 => fleet.isolate(id),
            4 => fleet.vehicle(id).asleep_until = now + ms(rng.random_range(0..400)),
            // Forwards only: a clock that steps back across a restart runs a round twice.
            5 => fleet.vehicle(id).offset += [0.004, 0.02, 0.07, 0.15][rng.random_range(0..4)],
            6 => fleet.restart(id),
            7 => fleet.vehicle(id).member.handle_level_limit(rng.random_range(0..4)),
            8 => calm(&mut fleet),
            9 => _ = fleet.vehicle(id).member.request(Change::Leave),
            10 => _ = fleet.vehicle(id).member.request(Change::Split),
            11 => _ = fleet.vehicle(id).member.request(Change::Drop(other)),
            _ => {
                let leader = fleet.vehicle(id).levels.last().map_or(id, |level| level.members[0]);
                let _ = fleet.vehicle(leader).member.request(Change::Join { behind: other });
            }
        }
        fleet.run_until(now + ms(rng.random_range(0..300)));
    }
    calm(&mut fleet);
    fleet.vehicles.iter_mut().for_each(|vehicle| vehicle.member.handle_level_limit(u8::MAX));
    fleet.run(20);
    assert!(fleet.all_high(), "views converge and the level returns once messages get through");

    seen.disagreements += fleet.audit().disagreements.len();
    for levels in fleet.vehicles.iter().map(|vehicle| &vehicle.levels) {
        seen.agreed += levels[..levels.len() - 20].iter().filter(|level| !level.fallback).count();
        seen.changes +=
            levels.windows(2).filter(|pair| pair[1].members.len() > pair[0].members.len()).count();
    }
}

fn calm(fleet: &mut Fleet) {
    (fleet.loss, fleet.duplication, fleet.longest_delay) = (0.0, 0.0, ms(1));
    fleet.cut.clear();
    let latest = fleet.vehicles.iter().map(|vehicle| vehicle.offset).fold(0.0, f64::max);
    fleet.vehicles.iter_mut().for_each(|vehicle| vehicle.offset = latest);
}

/// Set `PROPERTY_SCALE` to run that many times more seeds.
fn runs(changing: bool) -> Seen {
    let scale: u64 = std::env::var("PROPERTY_SCALE").map_or(1, |text| text.parse().unwrap());
    let mut seen = Seen::default();
    for (size, seeds) in [(2, 200), (3, 200), (5, 100), (8, 40), (16, 8), (32, 3)] {
        (0..seeds * scale).for_each(|seed| {
            hostile_run(seed * 64 + seed % 12 + u64::from(size), size, changing, &mut seen)
        });
    }
    assert!(seen.disagreements > 100 && seen.agreed > 1000, "the runs must reach both");
    seen
}

#[test]
fn the_guarantees_hold_for_up_to_32_vehicles_on_a_hostile_network() {
    assert_eq!(runs(false).changes, 0);
}

#[test]
fn the_guarantees_hold_and_views_converge_through_random_changes() {
    assert!(runs(true).changes > 100);
}
