//! The ROS 2 nodes: thin shells around cores that do no I/O, on one shared runtime.

mod agreement;
mod controller;
#[doc(hidden)]
pub mod demo;
mod fleet;
mod margins;
mod markers;
mod radio_sim;
mod road_sim;
pub mod runtime;

pub use agreement::AgreementNode;
pub use controller::ControllerNode;
pub use markers::MarkerNode;
pub use radio_sim::RadioSimNode;
pub use road_sim::RoadSimNode;
pub use runtime::run;
