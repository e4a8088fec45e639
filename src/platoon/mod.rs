//! Algorithm 2 of the paper: from a state estimate to a level, and from a level to a command.

mod level;
mod settings;

pub use level::{Level, LevelTable};
pub use settings::{EstimateSettings, Settings, StampSource};
