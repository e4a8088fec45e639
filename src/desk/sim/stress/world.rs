//! Draws a platoon, its road, its sensors, its radio and its table, as a scenario file.

use serde_json::{Value, json};

use super::Features;
use super::dice::{Dice, tidy};
use super::kinds::{CAR, Kind, MODEL_CAR, ROBOT, TRUCK};
use crate::params::{Sources, Vehicle};
use crate::platoon::Margins;
use crate::sim::{Input, Scenario, ScenarioError};

const LEVELS: [&str; 3] = ["low", "medium", "high"];

pub(super) struct World {
    /// The scenario file, as a tree.
    pub file: Value,
    pub scenario: Scenario,
    pub seed: u32,
    pub features: Features,
    /// How far an echo can jump on its vehicles, in m.
    pub longest_jump: f64,
}

/// The YAML of a scenario's tree, with a line for each key.
pub(super) fn text(file: &Value) -> String {
    // No text in it needs quotes but the description, and a vehicle's id must have none.
    let plain =
        |value: &Value| value.to_string().replace('"', "").replace(':', ": ").replace(',', ", ");
    let line = |(key, value): (&String, &Value)| match value {
        Value::String(_) => format!("{key}: {value}\n"),
        _ => format!("{key}: {}\n", plain(value)),
    };
    file.as_object().into_iter().flatten().map(line).collect()
}

fn parse(file: &Value) -> Result<Scenario, ScenarioError> {
    Scenario::parse("stress", &text(file))
}

impl World {
    pub fn draw(dice: &mut Dice, undeclared: &[String]) -> Result<Self, ScenarioError> {
        let mixes: [&[&Kind]; 6] =
            [&[&ROBOT], &[&MODEL_CAR], &[&CAR], &[&CAR], &[&TRUCK], &[&TRUCK, &CAR]];
        let mix = dice.pick(&mixes);
        // The first of a mix is the slowest.
        let (kind, speed) = (mix[0], dice.between(mix[0].speed));
        let has_stranger = dice.chance(0.2);
        let vehicles = dice.pick(&[2, 2, 2, 3]) - u32::from(has_stranger);
        let mut features = Features::new();
        let is_uniform = mix.len() == 1 && dice.chance(0.5);
        let mut model = |dice: &mut Dice| {
            let kind = dice.pick(mix);
            features.insert(kind.name);
            kind.draw(dice)
        };
        let mut file = json!({
            "format": 1,
            "vehicles": vehicles,
            "duration": 1000,
            "leader_speed": leader_speed(dice, speed, has_stranger),
            "vehicle": model(dice),
            "road": {"slope": dice.sometimes(0.3, (-0.08, 0.08))},
            "sensor": sensor(dice, kind),
            "radio": radio(dice),
            "parameters": {
                "standstill_gap": dice.between(kind.standstill_gap),
                "corridor_width": tidy(1.1 * kind.width),
                "design_speed": tidy(1.2 * speed),
                "round_length": dice.pick(&[0.05, 0.1, 0.1, 0.2]),
            },
            "undeclared": undeclared,
            "events": [],
        });
        for id in (1..=vehicles).filter(|_| !is_uniform) {
            file["models"][id.to_string()] = model(dice);
        }
        let (scenario, longest_jump) = (parse(&file)?, kind.longest_jump());
        let mut world = Self { scenario, file, seed: dice.seed(), features, longest_jump };
        world.draw_table(dice, speed, has_stranger)?;
        world.scenario = parse(&world.file)?;
        world.draw_format(dice, speed, has_stranger);
        world.scenario = parse(&world.file)?;
        world.name_features(has_stranger);
        Ok(world)
    }

    /// Sets the headways around the least safe ones, and starts each vehicle at a safe gap.
    fn draw_table(
        &mut self,
        dice: &mut Dice,
        speed: f64,
        has_stranger: bool,
    ) -> Result<(), ScenarioError> {
        let needs = self.scenario.ids().map(|id| self.least_safe_headways(id));
        let needs = needs.collect::<Result<Vec<_>, _>>()?;
        let is_short = dice.chance(0.4);
        self.features.extend(is_short.then_some("short_headway"));
        let share = dice.between(if is_short { (0.2, 0.9) } else { (1.0, 1.1) });
        let (mut headways, mut above) = ([0.0; 3], 0.1);
        for level in (0..3).rev() {
            // A leader with nobody ahead needs no headway.
            let followers = needs.iter().skip(usize::from(!has_stranger));
            let need = followers.map(|it| it[level]).fold(0.0, f64::max);
            above = tidy((share * need).max(1.1 * above));
            headways[level] = above;
            self.file["parameters"][format!("{}.headway", LEVELS[level])] = above.into();
        }

        let standstill_gap = self.scenario.standstill_gap();
        let gap = |index: usize, level: usize| {
            tidy(standstill_gap + speed * headways[level].max(needs[index][level]))
        };
        let level = if self.scenario.radio.loss == 1.0 { 0 } else { 2 };
        for index in 1..needs.len() {
            self.file["gaps"][(index + 1).to_string()] = gap(index, level).into();
        }
        if has_stranger {
            let cut_in =
                json!({"at": 0, "event": "cut_in", "vehicle": 1, "gap": gap(0, 0), "speed": speed});
            self.file["events"] = json!([cut_in]);
        }
        let widest = (0..needs.len()).map(|index| gap(index, 0)).fold(0.0, f64::max);
        self.file["sensor"]["range"] = (2.0 * widest + 2.0 * speed).ceil().into();
        Ok(())
    }

    /// In format 2 a file describes its own vehicle alone, and the top level may be binding.
    fn draw_format(&mut self, dice: &mut Dice, speed: f64, has_stranger: bool) {
        if self.scenario.radio.loss == 1.0 || !dice.chance(0.4) {
            return;
        }
        self.file["parameters"]["gossip_format"] = 2.into();
        // A stranger tells nothing, so the parameters must speak of it.
        if let Some(undeclared) = self.file["undeclared"].as_array_mut().filter(|_| !has_stranger) {
            undeclared.extend(["predecessor_braking", "predecessor_lag"].map(Value::from));
            self.features.insert("told");
        }
        if self.scenario.vehicles < 2 || !dice.chance(0.6) {
            return;
        }
        self.features.insert("binding");
        let brakes = self.scenario.ids().map(|id| self.scenario.model(id).max_braking);
        let weakest = brakes.fold(f64::INFINITY, f64::min);
        let floor = tidy(weakest * dice.between((0.25, 0.6))).min(4.0);
        let parameters = &mut self.file["parameters"];
        parameters["levels"] = json!([LEVELS[0], LEVELS[1], LEVELS[2], "close"]);
        parameters["close"] = json!({
            "binding": true, "headway": dice.between((0.02, 0.1)),
            "max_position_error": 1, "max_speed_error": 0.5,
            "min_acceleration": -floor, "max_acceleration": 2,
        });
        // With less, the leader would slow down before it takes its limit.
        let reach = self.scenario.sensor.range.max(speed * speed / floor + 2.0 * speed);
        self.file["sensor"]["range"] = reach.min(1000.0).ceil().into();
    }

    fn least_safe_headways(&self, vehicle: u32) -> Result<Vec<f64>, ScenarioError> {
        let mut sources = Sources::default();
        sources.add_yaml(&self.scenario.parameter_file(vehicle)).map_err(ScenarioError::of)?;
        let it = Vehicle::in_namespace(&sources, "").map_err(ScenarioError::of)?;
        let margins = Margins::of(&it.settings, &it.controller);
        Ok(margins.levels.iter().map(|level| level.least_safe_headway).collect())
    }

    fn name_features(&mut self, has_stranger: bool) {
        let (scenario, file) = (&self.scenario, &self.file);
        let models = || scenario.ids().map(|id| scenario.model(id));
        let is_weaker =
            |id: u32| scenario.model(id).max_braking < scenario.model(id - 1).max_braking;
        let loss = scenario.radio.loss;
        let features = [
            ("stranger", has_stranger),
            ("cmd_vel", models().any(|it| it.input == Input::CmdVel)),
            ("dead_time", models().any(|it| it.dead_time > 0.0)),
            ("two_lags", models().any(|it| it.second_lag > 0.0)),
            ("drag", models().any(|it| it.drag > 0.0)),
            ("weaker_brakes", scenario.ids().skip(usize::from(!has_stranger)).any(is_weaker)),
            ("slope", file["road"]["slope"] != 0.0),
            ("changing_speed", file["leader_speed"].is_object()),
            ("lossy_radio", loss > 0.0 && loss < 1.0),
            ("dead_radio", loss == 1.0),
            ("random_artefacts", file["sensor"]["artefacts"].is_object()),
        ];
        self.features
            .extend(features.into_iter().filter_map(|(name, holds)| holds.then_some(name)));
        self.features.extend(TOPICS.into_iter().filter(|topic| file["sensor"]["topic"] == *topic));
    }
}

fn leader_speed(dice: &mut Dice, speed: f64, has_stranger: bool) -> Value {
    if has_stranger {
        // Faster than the stranger, so that it closes up.
        json!([[0, speed], [1, tidy(1.1 * speed)]])
    } else if dice.chance(0.25) {
        let amplitude = dice.between((0.02 * speed, (0.1 * speed).min(1.0)));
        json!({"mean": speed, "amplitude": amplitude, "frequency": dice.between((0.05, 0.2))})
    } else {
        speed.into()
    }
}

const TOPICS: [&str; 4] = ["front_target", "objects", "front_range", "scan"];

fn sensor(dice: &mut Dice, kind: &Kind) -> Value {
    let (topic, period) = (dice.pick(&TOPICS), dice.pick(&[0.025, 0.05, 0.05, 0.07, 0.1, 0.2]));
    let mut sensor = json!({
        "topic": topic,
        "period": period,
        "latency": dice.sometimes(0.5, (0.0, 0.08)),
        "range_noise": dice.between(kind.noise),
        "range_rate_noise": dice.between(kind.noise),
    });
    if dice.chance(0.5) {
        sensor["range_jump"] = kind.longest_jump().into();
    }
    if dice.chance(0.25) {
        // Far more often than any real sensor, so that some come while the vehicles stop.
        sensor["artefacts"] = json!({
            "ghosts": 0.1, "wrong_range_rates": 0.1, "stray_beams": 1,
            "silences": 0.1, "misses": 0.1,
        });
    }
    sensor
}

fn radio(dice: &mut Dice) -> Value {
    if dice.chance(0.15) {
        return json!({"loss": 1});
    }
    let loss = dice.sometimes(0.5, (0.01, 0.2));
    json!({"loss": loss, "mean_burst": dice.sometimes(0.3, (0.002, 0.02)), "jitter": dice.sometimes(0.5, (0.0, 0.003))})
}
