//! Levels that real members publish, and the command that is run on them.

use std::path::Path;
use std::process::Command;

use platoon_agreement::msg::ServiceLevel;
use platoon_agreement::platoon::{Member, Settings};
use platoon_agreement::protocol::{Instant, VehicleId};
use serde_json::Value;

use crate::support::*;

/// Three vehicles on a clock that runs through `laps`, each a range of milliseconds. `deaf` takes
/// the lap, the round and the receiver, and says whether gossip is lost.
///
/// Each level comes with the time that has passed since the start.
pub fn platoon(
    laps: &[std::ops::Range<i64>],
    deaf: impl Fn(usize, u64, VehicleId) -> bool,
) -> Vec<(Instant, ServiceLevel)> {
    let member = |id| Member::new(Settings::new(id, [1, 2, 3]), id, None).unwrap();
    let mut members = [1, 2, 3].map(member);
    let ticks =
        laps.iter().enumerate().flat_map(|(lap, range)| range.clone().map(move |t| (lap, t)));
    let mut levels = Vec::new();
    for (elapsed, (lap, millis)) in (0..).zip(ticks) {
        let now = Instant::from_nanos(millis * 1_000_000);
        let mut state = odometry(now.as_secs_f64());
        // Laps differ, so that mixing them up breaks G2.
        state.twist.linear.x += lap as f64;
        for member in &mut members {
            member.handle_odometry(now, &state);
            let received = Instant::from_nanos(elapsed * 1_000_000);
            levels.extend(member.poll_level(now).map(|level| (received, level)));
        }
        for sender in 0..3 {
            let Some(gossip) = members[sender].poll_gossip(now) else { continue };
            for (id, member) in (1..).zip(&mut members) {
                if !deaf(lap, gossip.round, id) {
                    let _ = member.handle_gossip(now, gossip.clone());
                }
            }
        }
    }
    levels
}

/// Writes levels to `folder/name`, on a topic for each vehicle.
pub fn record<'a>(
    folder: &Path,
    name: &str,
    levels: impl IntoIterator<Item = &'a (Instant, ServiceLevel)>,
) {
    let on_topic = |(received, level): &(Instant, ServiceLevel)| {
        entry(&format!("/fleet/truck{}/los", level.vehicle_id), *received, level)
    };
    let entries: Vec<_> = levels.into_iter().map(on_topic).collect();
    write_mcap(&folder.join(name), chunked(None), &entries);
}

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{}", self.stderr))
    }

    /// Its one line of complaint about bad input.
    pub fn refusal(&self) -> &str {
        assert_eq!((self.status, self.stderr.lines().count()), (2, 1), "{}", self.stderr);
        &self.stderr
    }
}

/// Runs `platoon` in `folder`, with arguments that are separated by spaces.
pub fn run(folder: &Path, arguments: &str) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_platoon"));
    let output = command.current_dir(folder).args(arguments.split(' ')).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}
