//! Algorithm 1 of the paper, with gossip schedules and membership. No I/O, clock or thread.

mod config;
mod time;

pub use config::{Config, GossipKind, SettingError};
pub use time::Instant;

/// A vehicle's name, from 1. Zero stands for nobody.
pub type VehicleId = u32;

/// The most vehicles in one platoon.
pub const MAX_MEMBERS: usize = 32;
