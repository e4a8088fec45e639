//! Vehicles at an intersection agree on the order in which they cross.
//!
//! It takes a datum, a `decide` and a fallback that is safe on its own: here, an all-way stop. The
//! rest is the loop that any user of [`Agreement`] writes, on a simulated clock and radio.
//!
//! Run it with `cargo run --release --example intersection`.

use std::error::Error;
use std::time::Duration;

use platoon_agreement::protocol::{Agreement, Application, Config, Instant, VehicleId};
use platoon_agreement::sim::{Outage, Radio, RadioSettings};

/// What each vehicle tells the others.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Approach {
    /// When it expects to reach its stop line.
    arrival: Instant,
    has_siren: bool,
}

/// Sirens first, then first come, first served.
struct Intersection;

impl Application for Intersection {
    type Datum = Approach;
    type Decision = Vec<VehicleId>;

    fn decide(&self, members: &[VehicleId], snapshot: &[Approach]) -> Vec<VehicleId> {
        let mut queue: Vec<_> = members.iter().zip(snapshot).collect();
        // The id settles a tie, since every vehicle must come to the same order.
        queue.sort_by_key(|&(id, approach)| (!approach.has_siren, approach.arrival, id));
        queue.into_iter().map(|(&id, _)| id).collect()
    }
}

const VEHICLES: [VehicleId; 3] = [1, 2, 3];

/// The paper's `readState`. Vehicle 3 is the last to arrive, and turns its siren on after 0.7 s.
fn approach(id: VehicleId, now: Instant) -> Approach {
    let arrival = Instant::from_secs_f64([6.0, 5.2, 7.5][id as usize - 1]);
    Approach { arrival, has_siren: id == 3 && now.as_secs_f64() >= 0.7 }
}

/// Each round with each vehicle's order of crossing, or `None` where it has to stop and look.
type Story = Vec<(u64, Vec<Option<Vec<VehicleId>>>)>;

fn simulate() -> Result<Story, Box<dyn Error>> {
    let mut settings = RadioSettings::default();
    settings.loss = 0.15;
    let mut radio = Radio::new(&settings, 1)?;
    // A lorry blocks what vehicle 2 receives for three rounds.
    let mut blocked = Outage::new(1.1, 0.3);
    blocked.to = Some(2);
    radio.add_outage(blocked)?;

    // A real vehicle draws its incarnation at random.
    let start = |id| Agreement::new(Intersection, Config::new(id, VEHICLES), 0);
    let mut vehicles = VEHICLES.map(start).into_iter().collect::<Result<Vec<_>, _>>()?;
    let (mut story, mut in_the_air) = (Story::new(), Vec::new());
    for elapsed in (0..2000).map(Duration::from_millis) {
        let now = Instant::ZERO + elapsed;
        for (vehicle, id) in vehicles.iter_mut().zip(VEHICLES) {
            if let Some(outcome) = vehicle.poll_outcome(now, || approach(id, now)) {
                let order = outcome.value.ok().map(|agreed| agreed.decision);
                match story.last_mut() {
                    Some((round, orders)) if *round == outcome.round => orders.push(order),
                    _ => story.push((outcome.round, vec![order])),
                }
            }
            for (_, _, message) in in_the_air.extract_if(.., |(at, to, _)| *to == id && *at <= now)
            {
                if let Err(rejection) = vehicle.handle_message(now, &message) {
                    eprintln!("vehicle {id} dropped {rejection}");
                }
            }
            if let Some(message) = vehicle.poll_transmit(now) {
                for to in VEHICLES.into_iter().filter(|&to| to != id) {
                    let delay = radio.transmit(elapsed, id, to, 50.0);
                    in_the_air.extend(delay.map(|delay| (now + delay, to, message.clone())));
                }
            }
        }
    }
    Ok(story)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("round   vehicle 1     vehicle 2     vehicle 3");
    for (round, orders) in simulate()? {
        let cell = |order: &Option<_>| {
            let text = order.as_ref().map_or("all-way stop".into(), |order| format!("{order:?}"));
            format!("{text:14}")
        };
        println!("{round:5}   {}", orders.iter().map(cell).collect::<String>().trim_end());
    }
    Ok(())
}

#[test]
fn vehicles_share_one_order_and_stop_while_one_cannot_hear() {
    let story = simulate().unwrap();
    assert_eq!(story.len(), 19);
    let (by_arrival, siren_first) = (Some(vec![2, 1, 3]), Some(vec![3, 2, 1]));
    for (round, orders) in story {
        let expected = match round {
            3..=7 => [&by_arrival; 3],
            8..=11 | 16.. => [&siren_first; 3],
            12 => [&siren_first, &None, &siren_first],
            _ => [&None; 3],
        };
        assert!(orders.iter().eq(expected), "round {round}: {orders:?}");
    }
}
