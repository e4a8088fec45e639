//! Drives simulated vehicles through a scenario.

fn main() -> std::process::ExitCode {
    platoon_agreement::ros::run::<platoon_agreement::ros::RoadSimNode>()
}
