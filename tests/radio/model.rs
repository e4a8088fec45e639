use std::time::Duration;

use platoon_agreement::sim::{Outage, RadioSettings};

use crate::{assert_near, bursts, losses, radio, share};

#[test]
fn independent_loss_has_its_rate_and_no_memory() {
    let lost = losses(&mut radio(|it| it.loss = 0.2).unwrap(), (1, 2), 0.001, 100_000);
    assert_near(share(&lost), 0.2, 0.005);
    assert_near(share(&lost) * 100_000.0 / bursts(&lost).len() as f64, 1.0 / 0.8, 0.02);
}

#[test]
fn bursts_have_their_rate_and_length_and_each_direction_has_its_own() {
    let mut radio = radio(|it| (it.loss, it.mean_burst) = (0.2, 0.1)).unwrap();
    let [there, back] = [(1, 2), (2, 1)].map(|link| losses(&mut radio, link, 0.002, 1_000_000));
    assert_near(share(&there), 0.2, 0.01);
    assert_near(share(&there) * 2000.0 / bursts(&there).len() as f64, 0.1, 0.006);
    let both: Vec<_> = there.iter().zip(&back).map(|(a, b)| *a && *b).collect();
    assert_near(share(&both), 0.04, 0.005);
}

#[test]
fn sending_more_often_meets_the_same_bursts() {
    let bursty = radio(|it| (it.loss, it.mean_burst) = (0.3, 0.1)).unwrap();
    let often = losses(&mut bursty.clone(), (1, 2), 0.015625, 4000);
    let seldom = losses(&mut bursty.clone(), (1, 2), 0.0625, 1000);
    assert!(often.iter().step_by(4).eq(&seldom));
}

#[test]
fn bursts_keep_their_rate_across_leaps_in_time() {
    let mut radio = radio(|it| (it.loss, it.mean_burst) = (0.3, 0.001)).unwrap();
    assert_near(share(&losses(&mut radio, (1, 2), 1e5, 20_000)), 0.3, 0.015);
}

#[test]
fn half_of_all_messages_fade_at_the_range() {
    let mut radio = radio(|it| it.range = 100.0).unwrap();
    for (distance, expected) in
        [(10.0, 0.0), (50.0, 0.030), (100.0, 0.5), (-100.0, 0.5), (300.0, 1.0)]
    {
        let lost: Vec<_> =
            (0..20_000).map(|_| radio.transmit(Duration::ZERO, 1, 2, distance).is_none()).collect();
        assert_near(share(&lost), expected, 0.012);
    }
}

#[test]
fn delays_fill_the_jitter() {
    let mut radio = radio(|it| (it.delay, it.jitter) = (0.01, 0.02)).unwrap();
    let mut delays: Vec<_> =
        (0..1000).flat_map(|_| radio.transmit(Duration::ZERO, 1, 2, 0.0)).collect();
    delays.sort();
    assert_eq!([0, 999].map(|index| delays[index].as_millis()), [10, 29]);
    assert_eq!(radio.counts(), (1000, 0));
}

#[test]
fn an_outage_cuts_only_its_links_and_only_for_its_time() {
    const LINKS: [(u32, u32); 4] = [(1, 2), (2, 1), (1, 3), (3, 2)];
    for (keys, cut) in [
        ("", [true, true, true, true]),
        (", vehicle: 1", [true, true, true, false]),
        (", from: 1", [true, false, true, false]),
        (", to: 2", [true, false, false, true]),
        (", from: 1, to: 2", [true, false, false, false]),
    ] {
        let yaml = format!("outages: [{{start: 1, duration: 2{keys}}}]");
        let mut radio = radio(|it| *it = serde_yaml_ng::from_str(&yaml).unwrap()).unwrap();
        let lost = LINKS.map(|link| losses(&mut radio, link, 1.0, 4));
        assert_eq!(lost, cut.map(|cut| vec![false, cut, cut, false]), "{yaml}");
    }
}

#[test]
fn settings_that_describe_no_radio_are_refused_by_name() {
    for (yaml, name) in [
        ("loss: 15", "loss"),
        ("loss: .nan", "loss"),
        ("mean_burst: 1e-9", "mean_burst"),
        ("range: -1", "range"),
        ("delay: .inf", "delay"),
        ("jitter: -0.1", "jitter"),
        ("trace_sender: a", "trace_sender"),
        ("trace: absent.csv", "trace"),
        ("outages: [{start: 1, duration: 0}]", "outages"),
        ("outages: [{start: 1, vehicle: 1, to: 2}]", "outages"),
    ] {
        let error = radio(|it| *it = serde_yaml_ng::from_str(yaml).unwrap()).unwrap_err();
        assert!(error.starts_with(&format!("parameter {name}:")), "{yaml}: {error}");
    }
    assert!(serde_yaml_ng::from_str::<RadioSettings>("los: 0.1").is_err());
    assert!(radio(|_| ()).unwrap().add_outage(Outage::new(-1.0, 1.0)).is_err());
}
