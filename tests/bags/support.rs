//! Makes bags as rosbag2 does, and reads them back.

use std::fs::File;
use std::path::{Path, PathBuf};

use platoon_agreement::bag::{Bag, BagError, Record, Topic, Visitor};
use platoon_agreement::msg::{Covariance, Message, Odometry, Quaternion};
use platoon_agreement::protocol::Instant;

/// A message on its way into a bag.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub topic: String,
    pub type_name: String,
    pub nanos: i64,
    pub data: Vec<u8>,
}

pub fn entry<M: Message>(topic: &str, received: Instant, message: &M) -> Entry {
    let (nanos, data) = (received.as_nanos(), message.to_cdr());
    Entry { topic: topic.into(), type_name: M::TYPE.into(), nanos, data }
}

/// Odometry that supports the top level.
pub fn odometry(seconds: f64) -> Odometry {
    let mut odometry = Odometry::default();
    odometry.header.stamp = Instant::from_secs_f64(seconds);
    odometry.header.frame_id = "map".into();
    odometry.pose.position.x = 20.0 * seconds;
    odometry.pose.orientation = Quaternion::from_yaw(0.0);
    odometry.twist.linear.x = 20.0;
    odometry.pose_covariance = Covariance::planar(0.01);
    odometry.twist_covariance = Covariance::planar(0.001);
    odometry
}

/// That many messages on `/odom`, at 50 Hz.
pub fn drive(messages: u32) -> Vec<Entry> {
    let at = |index| odometry(100.0 + f64::from(index) * 0.02);
    (0..messages).map(at).map(|message| entry("/odom", message.header.stamp, &message)).collect()
}

pub fn write_mcap(path: &Path, options: mcap::WriteOptions, entries: &[Entry]) {
    let file = std::io::BufWriter::new(File::create(path).unwrap());
    let mut writer = options.profile("ros2").compression_threads(0).create(file).unwrap();
    for entry in entries {
        let schema = writer.add_schema(&entry.type_name, "ros2msg", b"").unwrap();
        let channel_id = writer.add_channel(schema, &entry.topic, "cdr", &[].into()).unwrap();
        let time = entry.nanos as u64;
        let header = mcap::records::MessageHeader {
            channel_id,
            sequence: 0,
            log_time: time,
            publish_time: time,
        };
        writer.write_to_known_channel(&header, &entry.data).unwrap();
    }
    writer.finish().unwrap();
}

pub fn chunked(compression: Option<mcap::Compression>) -> mcap::WriteOptions {
    mcap::WriteOptions::new().compression(compression).chunk_size(Some(20_000))
}

/// Returns the connection, which a test may keep open.
pub fn write_sqlite(path: &Path, pragmas: &str, entries: &[Entry]) -> rusqlite::Connection {
    let database = rusqlite::Connection::open(path).unwrap();
    let setup = format!(
        "PRAGMA synchronous = OFF; {pragmas}; BEGIN;
         CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT UNIQUE, type TEXT);
         CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
         CREATE INDEX timestamp_idx ON messages(timestamp);"
    );
    database.execute_batch(&setup).unwrap();
    let topic = "INSERT OR IGNORE INTO topics(name, type) VALUES (?, ?)";
    let message = "INSERT INTO messages SELECT NULL, id, ?, ? FROM topics WHERE name = ?";
    for entry in entries {
        database.execute(topic, (&entry.topic, &entry.type_name)).unwrap();
        database.execute(message, (entry.nanos, &entry.data, &entry.topic)).unwrap();
    }
    database.execute_batch("COMMIT").unwrap();
    database
}

struct Everything(Vec<Entry>);

impl Visitor for Everything {
    fn wants(&mut self, topic: &Topic) -> bool {
        topic.type_name != "sensor_msgs/msg/Image"
    }

    fn visit(&mut self, record: Record) {
        self.0.push(Entry {
            topic: record.topic.name.clone(),
            type_name: record.topic.type_name.clone(),
            nanos: record.received.as_nanos(),
            data: record.data.into(),
        });
    }
}

/// Every message but the camera's, and the warnings.
pub fn read(path: &Path) -> Result<(Vec<Entry>, Vec<String>), BagError> {
    let mut everything = Everything(Vec::new());
    let warnings = Bag::open(path)?.read(&mut everything, &|_| {})?;
    Ok((everything.0, warnings))
}

/// A public recording that is not part of the repository.
pub fn public_bag(name: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/bags").join(name);
    if !path.exists() {
        eprintln!("skipped: {} is absent", path.display());
    }
    path.exists().then_some(path)
}
