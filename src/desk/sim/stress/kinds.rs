//! The vehicles that the search draws from.

use serde_json::{Value, json};

use super::dice::{Dice, tidy};

/// The least and the most of something.
type Span = (f64, f64);

/// One kind of vehicle, in SI units.
pub(super) struct Kind {
    pub name: &'static str,
    pub speed: Span,
    pub standstill_gap: Span,
    /// Of its sensor and its speed, in m and m/s.
    pub noise: Span,
    pub width: f64,
    length: Span,
    braking: Span,
    acceleration: Span,
    lag: Span,
    dead_time: Span,
    drag: Span,
}

pub(super) const ROBOT: Kind = Kind {
    name: "robot",
    speed: (0.15, 1.5),
    standstill_gap: (0.2, 0.6),
    noise: (0.005, 0.03),
    width: 0.3,
    length: (0.2, 0.8),
    braking: (1.0, 3.0),
    acceleration: (1.0, 2.5),
    lag: (0.05, 0.3),
    dead_time: (0.02, 0.2),
    drag: (0.0, 0.01),
};

pub(super) const MODEL_CAR: Kind = Kind {
    name: "model_car",
    speed: (1.0, 8.0),
    standstill_gap: (0.3, 1.0),
    length: (0.5, 0.6),
    braking: (3.0, 8.0),
    acceleration: (3.0, 6.0),
    ..ROBOT
};

pub(super) const CAR: Kind = Kind {
    name: "car",
    speed: (3.0, 36.0),
    standstill_gap: (1.5, 3.0),
    noise: (0.02, 0.2),
    width: 1.8,
    length: (3.5, 5.5),
    braking: (5.5, 9.5),
    acceleration: (2.5, 5.0),
    lag: (0.15, 0.6),
    dead_time: (0.03, 0.3),
    drag: (0.0002, 0.0005),
};

/// Up to 40 t.
pub(super) const TRUCK: Kind = Kind {
    name: "truck",
    speed: (3.0, 25.0),
    width: 2.5,
    length: (10.0, 18.75),
    braking: (3.5, 6.5),
    acceleration: (1.0, 1.8),
    lag: (0.3, 0.9),
    dead_time: (0.1, 0.5),
    drag: (0.0001, 0.0003),
    ..CAR
};

impl Kind {
    /// Of an echo: 2 m on a car. One that stayed there would be followed into the bumper.
    pub fn longest_jump(&self) -> f64 {
        tidy(1.1 * self.width)
    }

    /// The keys of a vehicle's model.
    pub fn draw(&self, dice: &mut Dice) -> Value {
        let (lag, drag) = (dice.between(self.lag), dice.sometimes(0.5, self.drag));
        json!({
            "length": dice.between(self.length),
            "width": self.width,
            "input": if dice.chance(0.35) { "cmd_vel" } else { "cmd_accel" },
            "max_braking": dice.between(self.braking),
            "max_acceleration": dice.between(self.acceleration),
            "lag": lag,
            "second_lag": dice.sometimes(0.25, (0.1 * lag, lag)),
            "dead_time": dice.sometimes(0.4, self.dead_time),
            "drag": drag,
            "rolling_resistance": if drag > 0.0 { dice.between((0.05, 0.15)) } else { 0.0 },
            "position_error": dice.between((self.noise.0, 3.0 * self.noise.1)),
            "speed_error": dice.between(self.noise),
        })
    }
}
