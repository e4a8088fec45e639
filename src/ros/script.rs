//! The choice of a scenario, which the road, the radio and the demo must make alike.

use std::path::Path;

use crate::protocol::SettingError;
use crate::sim::{Scenario, SpeedFile, SpeedOptions};

/// The scenario that plays unless another is named.
pub(super) const DEFAULT: &str = "demo";

/// A scenario, and what is changed in it. Each field is the parameter of that name.
#[derive(Clone, Debug, Default)]
pub(super) struct Script {
    pub scenario: String,
    pub vehicles: Option<usize>,
    pub leader_speed: Option<String>,
    pub time_column: Option<String>,
    pub speed_column: Option<String>,
    pub speed_unit: Option<String>,
}

impl Script {
    /// The scenario, and how the file of speeds was read if there is one.
    pub fn load(&self) -> Result<(Scenario, Option<String>), SettingError> {
        let mut scenario =
            Scenario::load(&self.scenario).map_err(|error| refuse("scenario", error))?;
        if let Some(count) = self.vehicles {
            scenario.vehicles = u32::try_from(count).unwrap_or(u32::MAX);
            scenario.validate().map_err(|error| {
                refuse("vehicles", format_args!("{count} does not suit {}: {error}", scenario.name))
            })?;
        }
        let Some(path) = &self.leader_speed else { return Ok((scenario, None)) };
        let unit = self.speed_unit.as_deref().map(str::parse).transpose();
        let options = SpeedOptions {
            time_column: self.time_column.clone(),
            speed_column: self.speed_column.clone(),
            speed_unit: unit.map_err(|error| refuse("speed_unit", error))?,
        };
        let file = SpeedFile::read(Path::new(path), &options);
        let file = file.map_err(|error| refuse("leader_speed", error))?;
        scenario.set_leader_speed(file.profile);
        Ok((scenario, Some(file.reading)))
    }
}

fn refuse(parameter: &str, problem: impl std::fmt::Display) -> SettingError {
    SettingError::new(parameter, problem.to_string())
}
