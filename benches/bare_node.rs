//! The yardstick of tests/ros/benchmark.py: an r2r node with vehicle 1's traffic and no logic.
//!
//! It decodes nothing, and sends recorded bytes from the folder in `BARE_NODE_SAMPLES`.

use std::collections::HashMap;
use std::path::Path;
use std::time::{Duration, Instant};

use futures::{FutureExt, StreamExt};
use r2r::QosProfile;

const ROUND: Duration = Duration::from_millis(100);
/// Unsigned gossip ends with the sender's newest state. A real node passes on only a new one.
const STATE_BYTES: usize = 48;
const GOSSIP: &str = "platoon_agreement/msg/Gossip";

fn main() -> anyhow::Result<()> {
    let Some(folder) = std::env::var_os("BARE_NODE_SAMPLES") else {
        println!("bare_node is run by: scripts/with-ros python3 tests/ros/benchmark.py");
        return Ok(());
    };
    let sample = |name| std::fs::read(Path::new(&folder).join(name));
    let (gossip, level, peers) = (sample("gossip")?, sample("service_level")?, sample("peers")?);

    let mut node = r2r::Node::create(r2r::Context::create()?, "bare", "/bare")?;
    let lossy = || QosProfile::default().best_effort();
    let mut gossip_in = node.subscribe_raw("/platoon/gossip", GOSSIP, lossy())?;
    let mut odometry_in = node.subscribe_raw("/v1/odom", "nav_msgs/msg/Odometry", lossy())?;
    let gossip_out = node.create_publisher_untyped("/platoon/gossip", GOSSIP, lossy())?;
    let peers_out =
        node.create_publisher_untyped("peers", "platoon_agreement/msg/PeerStates", lossy())?;
    let level_type = "platoon_agreement/msg/ServiceLevel";
    let level_out =
        node.create_publisher_untyped("service_level", level_type, QosProfile::default())?;

    let mut states = HashMap::new();
    let mut boundary = Instant::now();
    loop {
        node.spin_once(boundary.saturating_duration_since(Instant::now()));
        odometry_in.next().now_or_never();
        if let Some(Some(bytes)) = gossip_in.next().now_or_never() {
            // The low byte of the sender's id follows the CDR header.
            match bytes.get(4) {
                Some(1) => gossip_out.publish_raw(&gossip)?,
                Some(&sender @ 2..=32) => {
                    let state = &bytes[bytes.len().saturating_sub(STATE_BYTES)..];
                    if states.insert(sender, state.to_vec()).as_deref() != Some(state) {
                        peers_out.publish_raw(&peers)?;
                    }
                }
                _ => {}
            }
        }
        if Instant::now() >= boundary {
            level_out.publish_raw(&level)?;
            boundary += ROUND;
        }
    }
}
