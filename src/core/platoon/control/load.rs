//! What comes between a command and the acceleration: slope, drag, and brakes that fall short.

use crate::platoon::ControllerSettings;
use crate::platoon::kinematics::lag_share;

/// The pull of a slope of 15 %, in m/s², and the share of the brakes that may go to any pull.
const STRONGEST_PULL: (f64, f64) = (1.5, 1.0 - WEAKEST);
/// The time constants, in s, with which the pull follows the disturbance, and the slope the pull.
const PULL_TIME: f64 = 0.8;
const SLOPE_TIME: f64 = 1.5;
/// The least time in which the pull builds up, in s. Roads change slowly, and errors of the model
/// pass quickly.
const BUILD_UP: f64 = 3.0;
/// A slope that costs less than this share of the brakes is noise.
const LEVEL_ROAD: f64 = 0.008;
/// Braking of this share of the hardest puts the brakes to the test.
const FIRM: f64 = 0.2;
/// A verdict takes as much speed as this many seconds of full braking take off.
const TEST_TIME: f64 = 0.3;
/// Brakes that deliver this share pass, since a speed may be off by a tenth. None count as weaker
/// than the second figure.
const PASS: f64 = 0.86;
const WEAKEST: f64 = 0.2;
/// Odometry that has made no sense teaches nothing for this long, in s.
const DOUBT: f64 = 2.0;

/// One spell of firm braking.
#[derive(Clone, Copy, Debug, Default)]
struct Trial {
    time: f64,
    velocity: f64,
    /// The speed that was to be taken off, and that was, once the brakes had had time to respond.
    asked: f64,
    delivered: f64,
    counted_time: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Load {
    pull: f64,
    slope: f64,
    /// The share of the braking asked for that is missing, and how hard the braking was that showed it.
    shortfall: f64,
    shown_at: f64,
    trial: Option<Trial>,
    doubted_for: f64,
}

impl Load {
    /// The acceleration that the vehicle has with no command.
    pub fn pull(&self) -> f64 {
        self.pull
    }

    pub fn has_weak_brakes(&self) -> bool {
        self.shortfall > 0.0
    }

    /// What the drive or the brakes make of `command`.
    pub fn delivered(&self, command: f64) -> f64 {
        if command < 0.0 { command * (1.0 - self.shortfall) } else { command }
    }

    /// The command that gives `acceleration`.
    pub fn command_for(&self, acceleration: f64) -> f64 {
        let needed = acceleration - self.pull;
        if needed < 0.0 { needed / (1.0 - self.shortfall) } else { needed }
    }

    /// The deceleration that a command of `max_braking` gives here.
    pub fn braking(&self, max_braking: f64) -> f64 {
        let downhill = (self.slope - LEVEL_ROAD * max_braking).max(0.0);
        (max_braking * (1.0 - self.shortfall) - downhill).max(WEAKEST * max_braking)
    }

    pub fn doubts_odometry(&self) -> bool {
        self.doubted_for > 0.0
    }

    pub fn doubt_odometry(&mut self) {
        self.doubted_for = DOUBT;
    }

    /// `actuator` is what the commands have built up, and `disturbance` what they do not explain.
    pub fn learn(
        &mut self,
        dt: f64,
        velocity: f64,
        actuator: f64,
        disturbance: f64,
        settings: &ControllerSettings,
    ) {
        let (braking, hardest) = (settings.max_braking, settings.capability().hardest_braking);
        // Near a standstill, brakes hold against any slope, and a speed command cannot go below zero.
        let is_stopping = velocity + settings.actuator_lag * actuator < 0.05 * braking;
        // No brake or road does more than that; the odometry is wrong.
        if disturbance.abs() > hardest {
            self.doubt_odometry();
        }
        self.doubted_for -= dt;
        if actuator < 0.0 && is_stopping || self.doubts_odometry() {
            self.trial = None;
            return;
        }
        let strongest = STRONGEST_PULL.0.min(STRONGEST_PULL.1 * hardest);
        let pull = self.pull + (disturbance - self.pull) * lag_share(dt, PULL_TIME);
        let bound = (self.pull.abs() + strongest * dt / BUILD_UP).min(strongest);
        self.pull = pull.clamp(-bound, bound);

        // Braking that a slope not yet learnt could swallow says nothing of the brakes.
        let firm = (FIRM * braking).max(strongest.min(hardest / 2.0));
        if actuator + self.pull.max(self.slope).max(0.0) > -firm {
            self.slope += (self.pull - self.slope) * lag_share(dt, SLOPE_TIME);
            self.trial = None;
            return;
        }
        let trial = self.trial.get_or_insert(Trial { velocity, ..Trial::default() });
        let lost = std::mem::replace(&mut trial.velocity, velocity) - velocity;
        trial.time += dt;
        if trial.time > settings.actuator_lag {
            trial.asked -= actuator * dt;
            trial.delivered += lost + self.slope * dt;
            trial.counted_time += dt;
        }
        if trial.asked >= TEST_TIME * braking {
            let (share, hardness) =
                (trial.delivered / trial.asked, trial.asked / trial.counted_time);
            let shortfall = if share < PASS { 1.0 - share.max(WEAKEST) } else { 0.0 };
            // Brakes that gave out in a hard stop are not cleared by a mild one.
            if shortfall > self.shortfall || hardness >= 0.8 * self.shown_at {
                (self.shortfall, self.shown_at) = (shortfall, hardness);
            }
        }
    }
}
