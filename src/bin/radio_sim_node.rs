//! Relays gossip between simulated vehicles, with loss, delay and outages.

fn main() -> std::process::ExitCode {
    platoon_agreement::ros::run::<platoon_agreement::ros::RadioSimNode>()
}
