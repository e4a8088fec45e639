//! Ordinary following: the time-gap law, and the headway's gradual way from level to level.

use super::filter::Kinematics;
use super::tune;

/// The gain on the rate of the spacing error, in 1/s.
fn damping() -> f64 {
    tune("KD", 1.5)
}
/// The speed at which a spacing error is made up, per metre of it, in 1/s.
fn stiffness() -> f64 {
    tune("LAM", 0.35)
}
/// The braking that an approach from afar plans with, in m/s².
const APPROACH_BRAKING: f64 = 1.5;
/// The speed at which a gap that is far too short opens, as after a cut-in, in m/s.
const RETREAT_SPEED: f64 = 2.0;

/// All gaps open at once, so the speeds that they take add up. The last vehicle gives up this
/// share of its speed at most, and any one gap takes the second share at most.
const PLATOON_SHARE: f64 = 0.25;
const GAP_SHARE: f64 = 0.1;
/// The time over which the opening speed builds up, in s.
const BUILD_UP: f64 = 6.0;

#[derive(Clone, Debug)]
pub(super) struct Spacing {
    /// The headway being kept.
    pub headway: f64,
    /// How fast it changes, in s/s.
    rate: f64,
    /// The shortest headway that a level has asked for and the gap has not yet grown out of.
    pub granted: f64,
}

impl Spacing {
    pub fn new(headway: f64) -> Self {
        Self { headway, rate: 0.0, granted: headway }
    }

    /// Moves towards `wanted`. `surplus` is by how many metres the gap is longer than planned.
    pub fn advance(&mut self, dt: f64, wanted: f64, speed: f64, surplus: f64, followers: usize) {
        let share = GAP_SHARE.min(PLATOON_SHARE / followers.max(1) as f64);
        // At a crawl the headway hardly matters to the gap, and may move faster.
        let fastest = share * (5.0 / speed.max(0.5)).max(1.0);
        let change = fastest / BUILD_UP;
        let left = wanted - self.headway;
        let mut aim = fastest.min((1.6 * change * left.abs()).sqrt()).copysign(left);
        if left < 0.0 {
            // Wait for a vehicle that its top speed holds back.
            aim *= (1.5 - surplus / 2.0).clamp(0.0, 1.0);
        }
        // A gap stops closing sooner than it starts to.
        let rise = if self.rate < 0.0 { 2.0 * change } else { change };
        self.rate += (aim - self.rate).clamp(-change * dt, rise * dt);
        if self.rate * left >= 0.0 && (self.rate * dt).abs() >= left.abs() {
            (self.headway, self.rate) = (wanted, 0.0);
        }
        self.granted = wanted.min(self.granted.max(self.headway));
        self.headway = (self.headway + self.rate * dt).max(self.granted.min(self.headway));
    }

    /// The jerk that makes the spacing error die away whatever the vehicle ahead does, so that
    /// this vehicle's speed is that vehicle's through a lag of one headway.
    pub fn jerk(&self, error: f64, own: Kinematics, ahead: Kinematics) -> f64 {
        let linear = stiffness() * error;
        let knee = APPROACH_BRAKING / stiffness();
        let closing = if linear > knee {
            (2.0 * APPROACH_BRAKING * error - knee * knee).sqrt()
        } else {
            linear.max(-RETREAT_SPEED)
        };
        let error_rate =
            ahead.speed - own.speed - self.headway * own.acceleration - self.rate * own.speed;
        let wanted = ahead.acceleration + damping() * (error_rate + closing);
        (wanted - own.acceleration) / self.headway.max(0.1)
    }
}
