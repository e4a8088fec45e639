//! `platoon check`: are a parameter file's headways safe?

use std::fmt::Write;
use std::path::PathBuf;

use super::Answer;
use crate::params::Vehicle;
use crate::platoon::{ControllerSettings, Margins};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A ROS parameter file, as the nodes read it. What it leaves out has its default.
    #[arg(value_name = "PARAMS.yaml")]
    file: PathBuf,
    /// The vehicle to check, if the file describes several that differ.
    #[arg(long)]
    namespace: Option<String>,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<Answer> {
    let vehicle = Vehicle::load(&arguments.file, arguments.namespace.as_deref())?;
    let margins = Margins::of(&vehicle.settings, &vehicle.controller);
    let mut json = serde_json::to_value(&margins)?;
    json["safe"] = margins.hold().into();
    json["warnings"] = margins.warnings().into();
    Ok(Answer { text: describe(&margins, &vehicle.controller)?, json, holds: margins.hold() })
}

fn describe(margins: &Margins, controller: &ControllerSettings) -> anyhow::Result<String> {
    let levels = &margins.levels;
    let width = levels.iter().map(|level| level.name.len()).max().unwrap_or(0).max(9) + 2;
    let mut text = String::new();
    let mut row = |label: &str, cell: &dyn Fn(usize) -> String| {
        let cells: String = (0..levels.len()).map(|at| format!("{:>width$}", cell(at))).collect();
        text += &format!("{label:<26}{cells}\n");
    };
    let seconds = |value: f64| format!("{value:.3}");
    row("seconds", &|at| levels[at].name.clone());
    row("headway", &|at| seconds(levels[at].headway));
    row("least safe headway", &|at| seconds(levels[at].least_safe_headway));
    for (part, (name, _)) in levels[0].parts.named().iter().enumerate() {
        row(&format!("  {name}"), &|at| seconds(levels[at].parts.named()[part].1));
    }
    row("with front_range or scan", &|at| seconds(levels[at].least_safe_headway_range_only));
    row("verdict", &|at| if levels[at].safe { "safe" } else { "TOO SHORT" }.into());

    writeln!(
        text,
        "\nFor speeds up to {} m/s, a lag of {} s and braking of {} m/s^2, with the radio dead.",
        controller.design_speed, controller.actuator_lag, controller.max_braking
    )?;
    writeln!(text, "A vehicle falls back within {:.3} s of losing it.", margins.fallback_time)?;
    writeln!(
        text,
        "Seeing {} m, it can stop for a standing obstacle from {:.1} m/s.",
        controller.sensor_range, margins.sighted_speed
    )?;
    for level in levels.iter().filter(|level| !level.safe) {
        writeln!(text, "Raise {}.headway to {} s at least.", level.name, level.least_safe_headway)?;
    }
    Ok(text)
}
