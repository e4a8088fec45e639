//! Draws a full brake, and the faults that come around it.

use serde_json::{Value, json};

use super::Features;
use super::dice::{Dice, tidy};
use super::world::World;
use crate::msg::BrakingLimits;
use crate::platoon::FrontSensor;
use crate::sim::Body;

/// A run of lost frames has this many at most, and lasts no longer than this, in s.
const LONGEST_LOSS: (f64, f64) = (10.0, 0.5);

pub(super) struct Onset {
    /// When the brake begins, in s.
    pub at: f64,
    pub events: Vec<Value>,
    pub outage: Option<Value>,
    pub features: Features,
}

impl Onset {
    /// Nothing happens before `now`.
    pub fn draw(dice: &mut Dice, world: &World, bodies: &[Body], now: f64) -> Self {
        let mut features = world.features.clone();
        // At first, times count from the brake, and an `until` from its event.
        let mut events = vec![(0.0, brake(world))];
        let has_outage = !features.contains("dead_radio") && dice.chance(0.5);
        // A promise ends long after the radio has died.
        let is_early = features.contains("binding") && dice.chance(0.4);
        let earliest = if is_early { -1.2 * BrakingLimits::HOLD.as_secs_f64() } else { -1.0 };
        let outage = has_outage.then(|| (dice.between((earliest, 0.3)), outage(dice, world)));
        features.extend(has_outage.then_some("outage"));
        if dice.chance(0.6) {
            let followers: Vec<&Body> =
                bodies.iter().filter(|it| it.id != 0 && it.gap.is_finite()).collect();
            let body = dice.pick(&followers);
            let (name, mut event) = artefact(dice, world, body);
            event["vehicle"] = body.id.into();
            features.insert(name);
            // Mostly while the brake is being noticed, which is when a frame matters most.
            let stop = body.speed / world.scenario.model(body.id).max_braking;
            let latest = if dice.chance(0.6) { 0.6 } else { stop + 1.0 };
            events.push((dice.between((-0.3, latest)), event));
        }
        let earliest = events.iter().chain(&outage).map(|(time, _)| *time).fold(0.0, f64::min);
        let at = now + 0.02 - earliest;
        let timed = |key: &str, (time, mut value): (f64, Value)| {
            value[key] = tidy(at + time).into();
            if let Some(length) = value.get("until").and_then(Value::as_f64) {
                value["until"] = tidy(at + time + length).into();
            }
            value
        };
        let events = events.into_iter().map(|event| timed("at", event)).collect();
        Self { at, events, outage: outage.map(|outage| timed("start", outage)), features }
    }
}

fn brake(world: &World) -> Value {
    if !world.features.contains("stranger") {
        return json!({"event": "brake"});
    }
    // That is what vehicle 1 was told of the vehicle ahead.
    let model = &world.scenario.vehicle;
    json!({"event": "stranger_brakes", "vehicle": 1, "braking": model.max_braking, "lag": model.lag})
}

fn outage(dice: &mut Dice, world: &World) -> Value {
    let mut outage = json!({});
    if dice.chance(0.4) {
        outage["duration"] = dice.between((0.05, 1.5)).into();
    }
    if dice.chance(0.5) {
        let ids: Vec<u32> = world.scenario.ids().collect();
        outage[dice.pick(&["from", "to", "vehicle"])] = dice.pick(&ids).into();
    }
    outage
}

/// An error that the vehicle's kind of sensor can make, and its name.
fn artefact(dice: &mut Dice, world: &World, body: &Body) -> (&'static str, Value) {
    let sensor = &world.scenario.sensor;
    let has_beams = matches!(sensor.topic, FrontSensor::Scan | FrontSensor::Range);
    let own = if has_beams { "stray_beam" } else { "wrong_range_rate" };
    // A range rate tells a jump from motion, so only a sensor without one must declare its jumps.
    let longest_jump = if has_beams { sensor.range_jump } else { world.longest_jump };
    let mut names = vec!["ghost", own, "silence", "miss"];
    names.extend((longest_jump > 0.0).then_some("reflection_jump"));
    let name = dice.pick(&names);
    let (gap, speed) = (body.gap, body.speed);
    let event = match name {
        "ghost" => {
            let (range, rate) =
                (dice.between((0.0, 1.5 * gap)), dice.between((-speed, 0.2 * speed)));
            json!({"event": name, "range": range, "range_rate": rate})
        }
        "stray_beam" => json!({"event": name, "range": dice.between((0.0, gap))}),
        "wrong_range_rate" => json!({"event": name, "error": dice.between((-speed, speed))}),
        "reflection_jump" => {
            let distance = tidy(dice.between((0.2, 1.0)) * longest_jump);
            json!({"event": name, "distance": distance, "until": dice.between((0.05, 1.0))})
        }
        _ => {
            let most = LONGEST_LOSS.0.min(LONGEST_LOSS.1 / sensor.period).floor();
            let fault = if name == "miss" { "blind" } else { "silent" };
            json!({"event": "lost_frames", "fault": fault, "frames": dice.between((1.0, most + 0.99)) as u32})
        }
    };
    (name, event)
}
