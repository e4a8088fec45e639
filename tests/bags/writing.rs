//! The bag writer. tests/ros/test_report_bag.py reads its bags with another implementation.

use std::fs;
use std::path::Path;

use platoon_agreement::bag::{BagError, BagWriter};
use platoon_agreement::msg::{Clock, Message};
use platoon_agreement::protocol::Instant;
use tempfile::tempdir;

use crate::support::*;

pub fn write_bag(folder: &Path, entries: &[Entry]) -> Result<(), BagError> {
    let mut writer = BagWriter::create(folder)?;
    for Entry { topic, type_name, nanos, data } in entries {
        writer.write_raw(topic, type_name, Instant::from_nanos(*nanos), data)?;
    }
    writer.finish()
}

#[test]
fn a_written_bag_reads_back_and_replaces_an_earlier_one() {
    let folder = tempdir().unwrap();
    for entries in [drive(2000), drive(3), vec![]] {
        write_bag(&folder.path().join("run/bag"), &entries).unwrap();
        assert_eq!(read(&folder.path().join("run/bag")).unwrap(), (entries, vec![]));
    }
}

#[test]
fn files_of_others_are_never_replaced() {
    for name in ["bag_0.mcap", "metadata.yaml", "notes.txt"] {
        let folder = tempdir().unwrap();
        let bag = folder.path().join("bag");
        fs::create_dir(&bag).unwrap();
        write_mcap(&bag.join(name), chunked(None), &drive(3));
        let before = fs::read(bag.join(name)).unwrap();
        let refusal = write_bag(&bag, &drive(1)).unwrap_err().to_string();
        assert!(refusal.contains("choose another folder"), "{refusal}");
        assert_eq!(fs::read(bag.join(name)).unwrap(), before);
    }
}

#[test]
fn what_a_bag_cannot_hold_is_refused_and_the_rest_is_kept() {
    let folder = tempdir().unwrap();
    let mut writer = BagWriter::create(&folder).unwrap();
    writer.write("/odom", Instant::ZERO, &odometry(0.0)).unwrap();
    let refusal = |result: Result<(), BagError>| result.unwrap_err().to_string();
    let (clock, early) = (Clock::default(), Instant::from_nanos(-1));
    assert!(refusal(writer.write("/odom", Instant::ZERO, &clock)).contains(Clock::TYPE));
    assert!(refusal(writer.write("/odom", early, &odometry(0.0))).contains("negative"));
    assert!(refusal(writer.write_raw("/x", "a/msg/B", Instant::ZERO, &[])).contains("a/msg/B"));
    writer.finish().unwrap();
    assert_eq!(read(folder.path()).unwrap().0.len(), 1);
}

#[test]
fn every_message_of_the_package_has_a_definition() {
    let folder = tempdir().unwrap();
    let mut writer = BagWriter::create(&folder).unwrap();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/msg")).unwrap() {
        let path = file.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let type_name = format!("platoon_agreement/msg/{name}");
        assert_eq!(writer.write_raw(name, &type_name, Instant::ZERO, &[]), Ok(()));
    }
}
