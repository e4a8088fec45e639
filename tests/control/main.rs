//! The controller, the margins, the simulator and the files that they read.

mod scenarios;
