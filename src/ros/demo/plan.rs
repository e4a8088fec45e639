//! The flags, and the run that they ask for. All of it is checked before a node starts.

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use clap::Parser;
use clap::builder::NonEmptyStringValueParser as Filled;

use crate::params::{Sources, Vehicle};
use crate::protocol::SettingError;
use crate::ros::fleet::Fleet;
use crate::ros::script::{self, Script};
use crate::sim::{Radio, Scenario};

/// Confined to loopback, Fast DDS looks for 32 processes, and each pair that talks needs one of
/// its two among those.
const MAX_VEHICLES: u32 = 16;

/// help.txt describes these. scripts/demo reads it too, to check flags before it sets anything up.
#[derive(Debug, Parser)]
#[command(name = "scripts/demo", override_help = include_str!("help.txt"))]
#[command(args_override_self = true, allow_negative_numbers = true)]
pub(super) struct Flags {
    #[arg(long, default_value = script::DEFAULT, value_parser = Filled::new())]
    scenario: String,
    #[arg(long, value_parser = clap::value_parser!(u32).range(2..=i64::from(MAX_VEHICLES)))]
    vehicles: Option<u32>,
    #[arg(long)]
    loss: Option<f64>,
    #[arg(long)]
    duration: Option<f64>,
    #[arg(long)]
    leader_speed: Option<String>,
    #[arg(long, requires = "leader_speed")]
    time_column: Option<String>,
    #[arg(long, requires = "leader_speed")]
    speed_column: Option<String>,
    #[arg(long, requires = "leader_speed")]
    speed_unit: Option<String>,
    #[arg(long, default_value_t = 1)]
    pub seed: u32,
    #[arg(long)]
    pub out: Option<PathBuf>,
    #[arg(long, value_parser = clap::value_parser!(u8).range(0..=101))]
    pub domain: Option<u8>,
    #[arg(long)]
    pub json: bool,
    #[arg(long)]
    pub print_parameters: bool,
}

/// A run that can be made.
pub(super) struct Plan {
    pub script: Script,
    /// With the flags applied.
    pub scenario: Scenario,
    /// How the file of speeds was read.
    pub reading: Option<String>,
    pub fleet: Fleet,
    pub seed: u32,
    /// Lowest first.
    pub level_names: Vec<String>,
    /// In s.
    pub round_length: f64,
}

impl Plan {
    pub fn new(flags: &Flags) -> anyhow::Result<Self> {
        for path in flags.leader_speed.iter().chain([&flags.scenario]) {
            let is_stream =
                Path::new(path).metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
            ensure!(!is_stream, "{path} is read by several processes; save it to a file first");
        }
        let script = Script {
            scenario: flags.scenario.clone(),
            vehicles: flags.vehicles.map(|count| count as usize),
            leader_speed: flags.leader_speed.clone(),
            time_column: flags.time_column.clone(),
            speed_column: flags.speed_column.clone(),
            speed_unit: flags.speed_unit.clone(),
        };
        let (mut scenario, reading) = script.load().map_err(as_flag)?;
        scenario.radio.loss = flags.loss.unwrap_or(scenario.radio.loss);
        Radio::new(&scenario.radio, 0).map_err(|error| match error.parameter.as_str() {
            "loss" => as_flag(error),
            key => anyhow!("--scenario: radio.{key}: {}", error.problem),
        })?;
        scenario.duration = flags.duration.unwrap_or(scenario.duration);
        scenario.validate()?;
        ensure!(
            scenario.vehicles <= MAX_VEHICLES || flags.print_parameters,
            "the demo runs {MAX_VEHICLES} vehicles at most; pass --vehicles, or use `platoon simulate`"
        );

        let mut sources = Sources::default();
        sources.add_yaml(&scenario.parameter_file(1))?;
        let settings = Vehicle::in_namespace(&sources, "").context("--scenario")?.settings;
        Ok(Self {
            fleet: Fleet::numbered(scenario.vehicles as usize),
            seed: flags.seed,
            level_names: settings.levels.levels().iter().map(|row| row.name.clone()).collect(),
            round_length: settings.protocol.round_length.as_secs_f64(),
            script,
            scenario,
            reading,
        })
    }

    /// The name of a level as it is shown, or of the fallback.
    pub fn title(&self, output: Option<u8>) -> String {
        let Some(level) = output else { return "fallback".into() };
        let mut name = self.level_names.get(usize::from(level)).map_or("?", |name| name).chars();
        name.next().into_iter().flat_map(char::to_uppercase).chain(name).collect()
    }
}

fn as_flag(error: SettingError) -> anyhow::Error {
    anyhow!("--{}: {}", error.parameter.replace('_', "-"), error.problem)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    const HELP: &str = include_str!("help.txt");

    #[test]
    fn the_help_lists_every_flag_and_whether_it_takes_a_value() {
        let mut command = Flags::command();
        command.build();
        let flags = command.get_arguments();
        let real: Vec<_> =
            flags.map(|it| (it.get_long().unwrap(), it.get_action().takes_values())).collect();
        let rows = HELP.lines().filter_map(|line| line.strip_prefix("  --")?.split_once(' '));
        let listed: Vec<_> = rows.map(|(name, rest)| (name, !rest.starts_with(' '))).collect();
        assert_eq!(listed, real);
    }

    #[test]
    fn the_help_lists_every_built_in_scenario() {
        let words: Vec<_> = HELP.split([' ', ',', '\n']).collect();
        assert_eq!(Scenario::names().find(|name| !words.contains(name)), None);
    }
}
