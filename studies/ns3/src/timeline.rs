//! The paper's first figure: each vehicle's level over 25 rounds.

use anyhow::Result;
use platoon_agreement::protocol::Places;
use plotters::prelude::*;

use crate::Run;

const ROUNDS: usize = 25;
const HIGH: RGBColor = RGBColor(0, 114, 178);
const FALLBACK: RGBColor = RGBColor(230, 159, 0);
const FONT: (&str, u32) = ("sans-serif", 16);

/// One panel for each run, with its worst stretch.
pub fn draw(runs: &[&Run]) -> Result<String> {
    let mut svg = String::new();
    let size = (900, 190 * runs.len() as u32 + 30);
    let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    root.fill(&WHITE)?;
    let (legend, panels) = root.split_vertically(30);
    for (x, colour, name) in [(700, HIGH, "High"), (780, FALLBACK, "fallback")] {
        legend.draw(&Rectangle::new([(x, 10), (x + 16, 26)], colour.filled()))?;
        legend.draw(&Text::new(name, (x + 22, 12), FONT))?;
    }
    for (area, (experiment, result)) in panels.split_evenly((runs.len(), 1)).iter().zip(runs) {
        let vehicles = experiment.vehicles;
        let rounds = worst_stretch(&result.at_high, vehicles);
        let title = format!(
            "{}, {} ms rounds: the worst {} of {} rounds",
            experiment.protocol.gossip,
            experiment.protocol.round_length.as_millis(),
            rounds.len(),
            experiment.rounds
        );
        let mut chart = ChartBuilder::on(area)
            .caption(title, ("sans-serif", 19))
            .margin(8)
            .x_label_area_size(40)
            .y_label_area_size(48)
            .build_cartesian_2d(0.5..ROUNDS as f64 + 0.5, 0.5..vehicles as f64 + 0.5)?;
        let whole = |mark: &f64| format!("{mark:.0}");
        let mut mesh = chart.configure_mesh();
        mesh.disable_mesh().label_style(FONT).x_desc("round").y_desc("vehicle");
        mesh.x_labels(ROUNDS).y_labels(vehicles);
        mesh.x_label_formatter(&whole).y_label_formatter(&whole).draw()?;
        for (round, at_high) in rounds.iter().enumerate() {
            chart.draw_series((0..vehicles).map(|place| {
                let (x, y) = (round as f64 + 1.0, place as f64 + 1.0);
                let colour = if at_high.has(place) { HIGH } else { FALLBACK };
                Rectangle::new([(x - 0.46, y - 0.44), (x + 0.46, y + 0.44)], colour.filled())
            }))?;
        }
    }
    root.present()?;
    drop((root, legend, panels));
    Ok(svg)
}

/// Of the stretches with the most failed rounds, the one that has them nearest its middle.
fn worst_stretch(at_high: &[Places], vehicles: usize) -> &[Places] {
    let badness = |stretch: &&[Places]| {
        let failed = || (0..ROUNDS).filter(|&round| stretch[round] != Places::all(vehicles));
        (failed().count(), failed().map(|round| round.min(ROUNDS - 1 - round)).min())
    };
    at_high.windows(ROUNDS).max_by_key(badness).unwrap_or(at_high)
}
