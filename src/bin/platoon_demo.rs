//! Runs a platoon of real nodes on a simulated road, and measures it.

fn main() -> std::process::ExitCode {
    platoon_agreement::ros::demo::main()
}
