//! Vehicles in a platoon agree on a service level over a lossy radio, and fall back together.

pub mod audit;
pub mod bag;
#[doc(hidden)]
pub mod cli;
pub mod msg;
pub mod params;
pub mod platoon;
pub mod protocol;
pub mod report;
#[cfg(feature = "ros")]
#[doc(hidden)]
pub mod ros;
pub mod sim;
pub mod text;
