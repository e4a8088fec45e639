//! Keeps the headway of the agreed level.

fn main() -> std::process::ExitCode {
    platoon_agreement::ros::run::<platoon_agreement::ros::ControllerNode>()
}
