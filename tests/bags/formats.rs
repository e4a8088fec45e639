//! Every way in which rosbag2 stores a whole recording.

use std::cell::RefCell;
use std::fs;

use mcap::Compression;
use platoon_agreement::bag::{Bag, Record, Topic, Visitor};
use tempfile::tempdir;

use crate::support::*;

#[test]
fn mcap_is_read_plain_compressed_and_unchunked() {
    let (folder, entries) = (tempdir().unwrap(), drive(200));
    let path = folder.path().join("run.mcap");
    for options in [
        chunked(None),
        chunked(Some(Compression::Zstd)),
        chunked(Some(Compression::Lz4)),
        chunked(None).use_chunks(false).emit_summary_records(false),
    ] {
        write_mcap(&path, options, &entries);
        assert_eq!(read(&path).unwrap(), (entries.clone(), vec![]));
    }
}

#[test]
fn sqlite_is_read_under_any_name_and_nothing_is_left_beside_it() {
    let (folder, entries) = (tempdir().unwrap(), drive(200));
    let path = folder.path().join("50% of a run? #1.db3");
    drop(write_sqlite(&path, "PRAGMA journal_mode = WAL", &entries));
    assert_eq!(read(folder.path()).unwrap(), (entries, vec![]));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn files_and_messages_that_rosbag2_compressed_are_read() {
    let (folder, entries) = (tempdir().unwrap(), drive(50));
    let pack = |bytes: &[u8]| zstd::encode_all(bytes, 1).unwrap();
    let packed: Vec<_> =
        entries.iter().map(|e| Entry { data: pack(&e.data), ..e.clone() }).collect();
    let (mcap, sqlite) = (folder.path().join("a.mcap"), folder.path().join("a.db3"));
    write_mcap(&mcap, chunked(None), &packed);
    write_sqlite(&sqlite, "", &packed);
    for path in [mcap, sqlite] {
        assert_eq!(read(&path).unwrap().0, entries);
        let whole = tempdir().unwrap();
        let name = path.file_name().unwrap().to_str().unwrap();
        fs::write(whole.path().join(format!("{name}.zstd")), pack(&fs::read(&path).unwrap()))
            .unwrap();
        assert_eq!(read(whole.path()).unwrap(), (entries.clone(), vec![]));
        fs::copy(&path, whole.path().join(name)).unwrap();
        assert_eq!(read(whole.path()).unwrap().0, entries, "an unpacked copy is not read as well");
    }
}

#[test]
fn a_split_bag_is_read_in_order_with_growing_progress() {
    struct Nothing;
    impl Visitor for Nothing {
        fn wants(&mut self, _: &Topic) -> bool {
            false
        }
        fn visit(&mut self, record: Record) {
            panic!("{} was not wanted", record.topic.name);
        }
    }
    let (folder, entries) = (tempdir().unwrap(), drive(120));
    for (index, part) in entries.chunks(10).enumerate() {
        write_mcap(&folder.path().join(format!("run_{index}.mcap")), chunked(None), part);
    }
    assert_eq!(read(folder.path()).unwrap(), (entries, vec![]));

    let (bag, steps) = (Bag::open(&folder).unwrap(), RefCell::new(Vec::new()));
    bag.read(&mut Nothing, &|done| steps.borrow_mut().push(done)).unwrap();
    assert!(steps.borrow().is_sorted() && steps.borrow().last() == Some(&bag.size()));
}

#[test]
fn wrong_metadata_costs_only_a_warning() {
    let (folder, entries) = (tempdir().unwrap(), drive(5));
    write_sqlite(&folder.path().join("renamed.db3"), "", &entries);
    let metadata = folder.path().join("metadata.yaml");
    for (text, expected) in [
        ("rosbag2_bagfile_information: {relative_file_paths: [gone.db3]}", "names gone.db3"),
        ("rosbag2_bagfile_information: [", "not rosbag2 metadata"),
        ("", "not rosbag2 metadata"),
    ] {
        fs::write(&metadata, text).unwrap();
        let (found, warnings) = read(&metadata).unwrap();
        assert_eq!(found, entries);
        assert!(warnings[0].contains(expected), "{warnings:?}");
    }
}

#[test]
fn camera_frames_are_passed_over() {
    let (folder, entries) = (tempdir().unwrap(), drive(4));
    let type_name = "sensor_msgs/msg/Image".into();
    let frame = Entry { topic: "/camera".into(), type_name, nanos: 1, data: vec![7; 3 << 20] };
    let mixed = [&entries[..2], &[frame], &entries[2..]].concat();
    write_mcap(&folder.path().join("a.mcap"), chunked(Some(Compression::Lz4)), &mixed);
    write_sqlite(&folder.path().join("a.db3"), "", &mixed);
    for name in ["a.mcap", "a.db3"] {
        assert_eq!(read(&folder.path().join(name)).unwrap(), (entries.clone(), vec![]));
    }
}

#[test]
fn what_is_no_bag_gets_one_line_that_says_so() {
    let folder = tempdir().unwrap();
    let refusal = |name: &str| read(&folder.path().join(name)).unwrap_err().to_string();
    assert!(refusal("").contains("holds no .mcap or .db3 file"));
    assert!(refusal("absent\n").contains("absent\\n: No such file"));
    for (content, expected) in [
        ("", "is empty"),
        ("#ROSBAG V2.0\n", "ROS 1"),
        ("time,speed\n", "neither MCAP nor sqlite3"),
    ] {
        fs::write(folder.path().join("a.mcap"), content).unwrap();
        assert!(refusal("a.mcap").contains(expected), "{}", refusal("a.mcap"));
    }
    let other = rusqlite::Connection::open(folder.path().join("other.db3")).unwrap();
    other.execute_batch("CREATE TABLE people(name)").unwrap();
    assert!(refusal("other.db3").contains("not a readable rosbag2 database"));
}

#[test]
fn a_folder_stands_for_the_one_bag_in_it_but_not_for_two() {
    let (folder, entries) = (tempdir().unwrap(), drive(5));
    let add = |name: &str| {
        fs::create_dir(folder.path().join(name)).unwrap();
        write_mcap(&folder.path().join(name).join("a.mcap"), chunked(None), &entries);
    };
    add("monday");
    assert_eq!(read(folder.path()).unwrap().0, entries);
    add("tuesday");
    assert!(read(folder.path()).unwrap_err().to_string().contains("holds 2 bags"));
}

#[test]
fn the_public_bags_open() {
    for (name, topic, count) in [
        ("autoware_ego", "/localization/kinematic_state", 2130),
        ("gazebo_kf", "/odom", 1288),
        ("evo_nav2_turtlebot", "/odom", 2639),
    ] {
        let Some(path) = public_bag(name) else { continue };
        assert_eq!(read(&path).unwrap().0.iter().filter(|e| e.topic == topic).count(), count);
    }
}
