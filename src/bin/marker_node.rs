//! Draws a platoon for RViz and Foxglove.

fn main() -> std::process::ExitCode {
    platoon_agreement::ros::run::<platoon_agreement::ros::MarkerNode>()
}
