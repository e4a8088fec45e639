//! Agrees with the other vehicles on a service level.

fn main() -> std::process::ExitCode {
    platoon_agreement::ros::run::<platoon_agreement::ros::AgreementNode>()
}
