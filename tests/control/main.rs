//! The controller, the margins, the simulator and the files that they read.

mod bench;
mod braking;
mod comfort;
mod faults;
mod identity;
mod inputs;
mod margins;
mod scenarios;
mod speed_files;
mod support;
