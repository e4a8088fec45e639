//! The ROS 2 nodes: thin shells around cores that do no I/O, on one shared runtime.

mod agreement;
mod controller;
pub mod runtime;

pub use agreement::AgreementNode;
pub use controller::ControllerNode;
pub use runtime::run;
