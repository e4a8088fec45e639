//! What a message costs, and how fast the simulator runs: `cargo bench --bench protocol`.
//!
//! Each figure is the best of many short samples, which other load on the machine disturbs least.

use std::hint::black_box;
use std::time::Instant as Stopwatch;

use platoon_agreement::msg::{Datum, Gossip, Message as _};
use platoon_agreement::platoon::{Key, Member, Settings};
use platoon_agreement::protocol::{Agreement, Application, Config, Instant, Message, VehicleId};
use platoon_agreement::sim::reliability::Experiment;

const SAMPLES: usize = 200;
/// Receivers in one sample. Each takes the message once, so none of its offers is known already.
const BATCH: usize = 50;

#[derive(Clone)]
struct Platoon;

impl Application for Platoon {
    type Datum = Datum;
    type Decision = ();

    fn decide(&self, _: &[VehicleId], _: &[Datum]) {}
}

/// A vehicle at either layer, so that one routine can bring both to the same point.
trait Vehicle: Clone {
    type Sent;

    fn poll(&mut self, now: Instant) -> Option<Self::Sent>;
    fn hear(&mut self, now: Instant, sent: &Self::Sent) -> bool;
}

impl Vehicle for Agreement<Platoon> {
    type Sent = Message<Datum>;

    fn poll(&mut self, now: Instant) -> Option<Self::Sent> {
        let _ = self.poll_outcome(now, Datum::default);
        self.poll_transmit(now)
    }

    fn hear(&mut self, now: Instant, sent: &Self::Sent) -> bool {
        self.handle_message(now, sent).is_ok()
    }
}

impl Vehicle for Member {
    type Sent = Vec<u8>;

    fn poll(&mut self, now: Instant) -> Option<Self::Sent> {
        let _ = self.poll_level(now);
        self.poll_gossip(now).as_ref().map(Gossip::to_cdr)
    }

    fn hear(&mut self, now: Instant, sent: &Self::Sent) -> bool {
        self.handle_gossip_bytes(now, sent)
    }
}

/// The nanoseconds that the leader takes over a message with everyone's offer, and that message.
fn cost<V: Vehicle>(size: u32, start: impl Fn(VehicleId, Vec<VehicleId>) -> V) -> (f64, V::Sent) {
    let mut vehicles: Vec<V> = (1..=size).map(|id| start(id, (1..=size).collect())).collect();
    let mut last = None;
    // The leader hears nothing in round 2, the first in which everyone offers a datum.
    for now in (0..=250).map(|millis| Instant::from_nanos(millis * 1_000_000)) {
        let deaf = usize::from(now.as_secs_f64() >= 0.2);
        for place in 0..vehicles.len() {
            let Some(sent) = vehicles[place].poll(now) else { continue };
            vehicles[deaf..].iter_mut().for_each(|vehicle| _ = vehicle.hear(now, &sent));
            if place + 1 == vehicles.len() {
                last = Some((now, sent));
            }
        }
    }
    let (now, sent) = last.expect("the last vehicle sends in each round");
    let sample = |_| {
        let mut leaders = vec![vehicles[0].clone(); BATCH];
        let stopwatch = Stopwatch::now();
        for leader in &mut leaders {
            assert!(black_box(leader).hear(now, black_box(&sent)));
        }
        stopwatch.elapsed().as_secs_f64() * 1e9 / BATCH as f64
    };
    ((0..SAMPLES).map(sample).fold(f64::INFINITY, f64::min), sent)
}

fn messages() {
    println!(
        "| members | bytes | core (ns) | core (ns/byte) | from bytes (ns) | with a key (ns) |"
    );
    println!("|--:|--:|--:|--:|--:|--:|");
    for size in [2, 4, 8, 16, 32] {
        let member = |key: Option<Key>| {
            move |id, members| Member::new(Settings::new(id, members), 0, key.clone()).unwrap()
        };
        let (core, message) =
            cost(size, |id, members| Agreement::new(Platoon, Config::new(id, members), 0).unwrap());
        let (plain, bytes) = cost(size, member(None));
        let (keyed, _) = cost(size, member(Some(Key::new(&[7; 32]).unwrap())));
        let offers = [message.data.len(), Gossip::from_cdr(&bytes).unwrap().data.len()];
        assert_eq!(offers, [size as usize; 2]);
        let (bytes, per_byte) = (bytes.len(), core / bytes.len() as f64);
        println!("| {size} | {bytes} | {core:.0} | {per_byte:.2} | {plain:.0} | {keyed:.0} |");
    }
}

fn simulator() {
    println!("\n| vehicles | simulator, times real time |\n|--:|--:|");
    for vehicles in [2, 8, 32] {
        let mut experiment = Experiment::new(vehicles);
        (experiment.rounds, experiment.radio.loss) = (6400 / vehicles.pow(2) as u64 + 20, 0.17);
        let simulated = experiment.protocol.round_length * experiment.rounds as u32;
        let sample = |_| {
            let stopwatch = Stopwatch::now();
            black_box(experiment.run().unwrap());
            simulated.div_duration_f64(stopwatch.elapsed())
        };
        println!("| {vehicles} | {:.0} |", (0..SAMPLES / 4).map(sample).fold(0.0, f64::max));
    }
}

fn main() {
    messages();
    simulator();
}
