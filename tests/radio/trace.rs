use std::path::Path;

use platoon_agreement::sim::Radio;

use crate::{assert_near, bursts, losses, radio, share};

fn replay(text: &str, sender: Option<&str>) -> Result<Radio, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    radio(|it| (it.trace, it.trace_sender) = (Some(file.path().into()), sender.map(Into::into)))
}

/// 100 packets at 10 Hz, of which the 20 from number 40 on are lost.
fn with_a_gap(header: &str, row: impl Fn(u32) -> String) -> String {
    (0..40).chain(60..100).fold(format!("{header}\n"), |text, index| text + &row(index) + "\n")
}

fn lost_share(radio: &mut Radio, from: u32) -> f64 {
    share(&losses(radio, (from, 9), 0.01, 1000))
}

#[test]
fn a_gap_is_replayed_however_the_file_is_written() {
    for text in [
        with_a_gap("time", |k| format!("{}.{}", k / 10, k % 10)),
        with_a_gap("Time", |k| format!("{},{}", k / 10, k % 10)),
        with_a_gap("sender,time_ms", |k| format!("7,{k}00")),
        with_a_gap("\u{feff}Test 4\r\n\r\nStation ID;Time [s]", |k| {
            format!("a;{},{}\r", k / 10, k % 10)
        }),
        with_a_gap("time,rssi\nms,dBm", |k| format!("{k}00,-70")),
        with_a_gap("lat\ttimediff", |k| format!("40.1\t0:32:0{}.{}", k / 10, k % 10)),
        with_a_gap("stamp", |k| format!("2024-05-01T10:00:0{}.{}Z", k / 10, k % 10)),
    ] {
        assert_near(lost_share(&mut replay(&text, None).expect(&text), 1), 0.2, 0.002);
    }
}

#[test]
fn packets_that_come_late_in_a_bunch_are_not_lost() {
    let late = |k: u32| if (50..53).contains(&k) { 5250 + k } else { k * 100 };
    let text: String = (0..100).map(|k| format!("{}\n", late(k).min(k * 100 + 299))).collect();
    assert_eq!(lost_share(&mut replay(&format!("time_ms\n{text}"), None).unwrap(), 1), 0.0);
}

#[test]
fn vehicles_take_the_senders_in_turn_unless_one_is_chosen() {
    let clean: String = (0..100).map(|k| format!("b,{k}00\n")).collect();
    let text = with_a_gap("sender,time_ms", |k| format!("a,{k}00")) + &clean;
    for (sender, expected) in [(None, [0.2, 0.0, 0.2]), (Some("a"), [0.2; 3])] {
        let mut radio = replay(&text, sender).unwrap();
        for (from, expected) in (1..).zip(expected) {
            assert_near(lost_share(&mut radio, from), expected, 0.002);
        }
    }
    assert!(replay(&text, Some("c")).unwrap_err().contains(r#"one of ["a", "b"]"#));
}

#[test]
fn a_file_that_is_no_trace_is_refused_with_the_cause() {
    for (text, cause) in [
        (String::new(), "no column of arrival times"),
        ("time\n0.1\n0.2\n".into(), "fewer than 10 packets"),
        ("time\nNaN\n0.1\n".into(), "line 2"),
        ("time\n0.1\nsoon\n".into(), "line 3"),
        ("time,sender\n0.1,a\n0,2,a\n".into(), "more cells"),
        ("time,sender\n0.1,a\n0.2\n".into(), "no sender"),
        ("tx_time,rx_time\n0.1,0.2\n".into(), "could be the time"),
        (with_a_gap("time", |k| format!("{k}00")), "name their unit"),
    ] {
        let error = replay(&text, None).unwrap_err();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn the_measured_c_v2x_trace_has_its_loss_and_its_longest_outage() {
    let path = Path::new("../shared/data/radio/cv2x_two_vehicles.csv");
    if !path.exists() {
        return eprintln!("skipped: {} is absent", path.display());
    }
    let mut radio = radio(|it| it.trace = Some(path.into())).unwrap();
    // 3389 of 3406 packets arrived from the first sender, and 2629 of 3051 from the second.
    assert_near(share(&losses(&mut radio, (1, 2), 0.1, 34_060)), 0.005, 0.004);
    let second = losses(&mut radio, (2, 1), 0.1, 30_510);
    assert_near(share(&second), 0.138, 0.005);
    assert_near(*bursts(&second).iter().max().unwrap() as f64, 137.0, 2.0);
}
