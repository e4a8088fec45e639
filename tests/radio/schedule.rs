//! When adaptive gossip sends, under the conditions of real vehicles.

use std::time::Duration;

use platoon_agreement::protocol::{Agreement, Application, Config, GossipKind, Instant, VehicleId};
use platoon_agreement::sim::Outage;
use platoon_agreement::sim::reliability::Experiment;

use crate::assert_near;

struct Nothing;

impl Application for Nothing {
    type Datum = ();
    type Decision = ();

    fn decide(&self, _: &[VehicleId], _: &[()]) {}
}

fn millis(count: u64) -> Instant {
    Instant::ZERO + Duration::from_millis(count)
}

/// Runs a platoon for 20 rounds on a perfect radio and a clock that moves in steps of `tick` ms.
/// Returns each vehicle's sends in the last ten rounds, and how many of those rounds it agreed in.
fn on_a_coarse_clock(size: u32, tick: usize) -> Vec<(usize, usize)> {
    let start = |id| Agreement::new(Nothing, Config::new(id, Vec::from_iter(1..=size)), 0).unwrap();
    let mut vehicles: Vec<_> = (1..=size).map(start).collect();
    let mut counts = vec![(0, 0); vehicles.len()];
    for now in (0..2000).step_by(tick).map(millis) {
        let counted = now >= millis(1000);
        let mut sent = Vec::new();
        for (vehicle, (sends, agreed)) in vehicles.iter_mut().zip(&mut counts) {
            let outcome = vehicle.poll_outcome(now, || ());
            *agreed += usize::from(counted && outcome.is_some_and(|it| it.value.is_ok()));
            let message = vehicle.poll_transmit(now);
            *sends += usize::from(counted && message.is_some());
            sent.extend(message);
            assert!(vehicle.next_deadline() > now, "a deadline in the past makes a node spin");
        }
        for vehicle in &mut vehicles {
            sent.iter().for_each(|message| _ = vehicle.handle_message(now, message));
        }
    }
    counts
}

#[test]
fn a_vehicle_alone_gossips_once_a_round() {
    assert_eq!(on_a_coarse_clock(1, 1), [(10, 10)]);
}

#[test]
fn a_clock_that_ticks_as_seldom_as_once_a_round_costs_no_round() {
    for (size, tick) in
        [2, 8, 32].into_iter().flat_map(|size| [10, 25, 50, 100].map(|tick| (size, tick)))
    {
        let (sends, agreed): (Vec<_>, Vec<_>) = on_a_coarse_clock(size, tick).into_iter().unzip();
        assert!(agreed.iter().all(|&rounds| rounds == 10), "{size}, {tick} ms: {agreed:?}");
        // Sends of one tick cross, which draws some needless answers.
        let mean = sends.iter().sum::<usize>() / sends.len();
        assert!(sends.iter().all(|&count| count >= 10) && mean <= 30, "{tick} ms: {sends:?}");
    }
}

#[test]
fn without_loss_no_round_fails_and_few_messages_are_sent() {
    for vehicles in [2, 3, 8, 32] {
        let mut experiment = Experiment::new(vehicles);
        experiment.rounds = 200;
        let result = experiment.run().unwrap();
        assert_eq!(result.failed_rounds, 0);
        assert!((10.0..=20.0).contains(&result.messages_per_second), "{vehicles}: {result:?}");
    }
}

#[test]
fn a_long_outage_does_not_flood_the_channel_and_recovery_is_prompt() {
    let everyone = Outage::new(0.0, 60.0);
    let (mut mute, mut deaf) = (everyone, everyone);
    (mute.from, deaf.to) = (Some(2), Some(2));
    for (vehicles, outage) in
        [2, 8].into_iter().flat_map(|n| [everyone, mute, deaf].map(|it| (n, it)))
    {
        let mut experiment = Experiment::new(vehicles);
        (experiment.radio.outages, experiment.rounds) = (vec![outage], 610);
        let result = experiment.run().unwrap();
        assert!(
            result.messages_per_second <= 31.0,
            "{vehicles}, {outage:?}: {}",
            result.messages_per_second
        );
        // Round 600 is complete, so 602 is at High. Counting starts at round 3.
        assert_eq!(result.failed_rounds, 599, "{vehicles}, {outage:?}");
    }
}

#[test]
fn timers_that_fire_late_cost_few_rounds() {
    let mut experiment = Experiment::new(4);
    (experiment.radio.loss, experiment.wake_latency) = (0.16, Duration::from_millis(20));
    assert!(experiment.run().unwrap().all_high_share >= 0.999);
}

#[test]
fn a_radio_that_passes_one_message_a_round_gets_one_in_every_round() {
    let mut experiment = Experiment::new(4);
    experiment.protocol.min_send_interval = experiment.protocol.round_length;
    (experiment.radio.loss, experiment.rounds) = (0.1, 500);
    assert_near(experiment.run().unwrap().messages_per_second, 10.0, 1e-9);
}

#[test]
fn urgent_news_goes_at_once_but_keeps_the_least_interval() {
    for gossip in [GossipKind::Adaptive, GossipKind::Periodic] {
        let mut config = Config::new(1, [1]);
        (config.gossip, config.min_send_interval) = (gossip, Duration::from_millis(25));
        let mut vehicle = Agreement::new(Nothing, config, 0).unwrap();
        let mut sends = Vec::new();
        for time in 0..150 {
            let _ = vehicle.poll_outcome(millis(time), || ());
            if [101, 110].contains(&time) {
                vehicle.hurry(millis(time));
            }
            sends.extend(vehicle.poll_transmit(millis(time)).map(|_| time));
        }
        assert_eq!(sends, [101, 126], "{gossip}");
    }
}
