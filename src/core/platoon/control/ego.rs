//! This vehicle's own motion: its commands through dead time and lag, corrected by odometry.

use std::collections::VecDeque;

use super::load::Load;
use super::roughness::Roughness;
use crate::platoon::ControllerSettings;
use crate::platoon::kinematics::{Kinematics, lag_share};
use crate::protocol::Instant;

/// How fast odometry corrects the model, in rad/s.
const BANDWIDTH: f64 = 8.0;
/// The model alone is trusted for this long, in s.
const LONGEST_COAST: f64 = 1.0;
/// A pull backwards of more than this, in m/s², rolls a vehicle that lets go of its brakes.
pub(super) const CLIMB: f64 = 0.3;

#[derive(Clone, Copy, Debug, Default)]
struct State {
    /// Along the path, from an arbitrary origin.
    distance: f64,
    /// Negative while it rolls back.
    velocity: f64,
    /// The commands so far, through the lag.
    actuator: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Ego {
    time: Instant,
    present: State,
    /// Once the commands that are under way have taken effect.
    foreseen: State,
    /// Those commands, oldest first, and for how long each is in force.
    under_way: VecDeque<(f64, f64)>,
    /// Acceleration that the commands do not explain, as the last few measurements show it.
    disturbance: f64,
    pub load: Load,
    /// Of the measured speed.
    pub roughness: Roughness,
    measured_at: Option<Instant>,
    /// Whether a second measurement has borne out the first.
    is_confirmed: bool,
    /// Whether the last measurement was impossibly fast.
    has_spiked: bool,
}

/// A change of speed in `dt` that no brake or drive brings about.
fn impossible_change(dt: f64, settings: &ControllerSettings) -> f64 {
    settings.max_braking * (0.2 + dt.min(0.2))
}

impl Ego {
    pub fn is_known(&self) -> bool {
        self.measured_at.is_some()
    }

    pub fn is_confirmed(&self) -> bool {
        self.is_confirmed
    }

    /// Whether a measured speed shows that the only one before it was wrong, as the first
    /// differences of a pose can be.
    pub fn is_refuted_by(&self, stamp: Instant, speed: f64, settings: &ControllerSettings) -> bool {
        self.measured_at.filter(|_| !self.is_confirmed).is_some_and(|last| {
            let dt = stamp.seconds_since(last);
            (speed - self.present.velocity).abs() > impossible_change(dt, settings)
        })
    }

    /// The speed to go by. A single measurement that is impossibly fast gives way to the model.
    pub fn without_spike(
        &mut self,
        stamp: Instant,
        speed: f64,
        settings: &ControllerSettings,
    ) -> f64 {
        let Some(dt) = self.measured_at.map(|last| stamp.seconds_since(last)) else { return speed };
        let most = self.speed() + impossible_change(dt, settings) + 5.0 * self.roughness.noise;
        let is_repeated = std::mem::replace(&mut self.has_spiked, speed > most);
        if self.has_spiked && !is_repeated && dt < LONGEST_COAST { self.speed() } else { speed }
    }

    pub fn speed(&self) -> f64 {
        self.present.velocity.max(0.0)
    }

    /// The pull that the last few measurements show, and that the load has not taken in yet.
    pub fn unlearnt_pull(&self) -> f64 {
        self.disturbance - self.load.pull()
    }

    /// How fast it rolls backwards.
    pub fn rollback(&self) -> f64 {
        (-self.present.velocity).max(0.0)
    }

    /// Whether a climb rolls it back, and would go on to if it were asked for no more than to stay.
    pub fn loses_ground(&self, lag: f64) -> bool {
        let (State { velocity, actuator, .. }, pull) = (self.foreseen, self.load.pull());
        pull < -CLIMB
            && velocity < 0.0
            && velocity + lag * (self.load.delivered(actuator) + pull) < 0.0
    }

    /// The motion that the next command will find, counted from where the vehicle is now.
    pub fn foreseen(&self) -> Kinematics {
        self.motion(self.foreseen, self.load.pull()).from(self.present.distance)
    }

    /// The same, moved on to suit the longest roll-out. `dead_time` may stand for a second lag, and
    /// a speed command of zero delivers less braking than is under way.
    pub fn foreseen_at_worst(&self, settings: &ControllerSettings) -> Kinematics {
        let ControllerSettings { actuator_lag: lag, dead_time, .. } = *settings;
        let (now, foreseen) = (self.motion(self.present, self.disturbance), self.foreseen());
        // Exactly how far two lags go on after a speed command of zero.
        let roll_out = (lag + dead_time) * now.speed + lag * dead_time * now.acceleration.min(0.0);
        Kinematics { position: foreseen.position.max(roll_out - lag * foreseen.speed), ..foreseen }
    }

    /// What the actuator will deliver by then. Unlike the acceleration, it outlasts a standstill.
    pub fn foreseen_actuator(&self) -> f64 {
        self.foreseen.actuator
    }

    /// The speed at which the vehicle would settle if it were asked for no more acceleration.
    pub fn settling_speed(&self, lag: f64) -> f64 {
        let foreseen = self.foreseen();
        foreseen.speed + lag * foreseen.acceleration
    }

    /// The motion at a time near the present.
    pub fn at(&self, time: Instant) -> Kinematics {
        self.motion(self.present, self.disturbance).after(time.seconds_since(self.time))
    }

    /// Brakes do not move a standing vehicle.
    fn motion(&self, state: State, pull: f64) -> Kinematics {
        let (speed, net) = (state.velocity.max(0.0), self.load.delivered(state.actuator) + pull);
        let acceleration = if speed > 0.0 { net } else { net.max(0.0) };
        Kinematics { position: state.distance, speed, acceleration }
    }

    /// Moves on to `now`, `dt` later, with `command` given meanwhile.
    pub fn advance(&mut self, now: Instant, dt: f64, command: f64, settings: &ControllerSettings) {
        let (lag, before) = (settings.actuator_lag, self.present);
        if self.under_way.is_empty() {
            self.under_way.push_back((0.0, settings.dead_time));
        }
        if dt > 0.0 {
            self.under_way.push_back((command, dt));
        }
        let mut left = dt;
        while left > 0.0
            && let Some((command, time)) = self.under_way.pop_front()
        {
            self.present = self.after(self.present, command, time.min(left), self.disturbance, lag);
            if time > left + 1e-9 {
                self.under_way.push_front((command, time - left));
            }
            left -= time;
        }
        let State { velocity, actuator, .. } = self.present;
        if velocity == 0.0 && actuator < 0.0 {
            self.disturbance = self.load.pull();
        }
        if self.measured_at.is_none_or(|last| now.since(last) > settings.state_timeout) {
            self.load.doubt_odometry();
        }
        let asked = actuator.midpoint(before.actuator);
        self.load.learn(dt, velocity, asked, self.disturbance, settings);
        self.time = now;
        let pull = self.load.pull();
        self.foreseen = (self.under_way.iter()).fold(self.present, |state, &(command, time)| {
            self.after(state, command, time, pull, lag)
        });
    }

    fn after(&self, state: State, command: f64, dt: f64, pull: f64, lag: f64) -> State {
        if dt <= 0.0 {
            return state;
        }
        let actuator = state.actuator + (command - state.actuator) * lag_share(dt, lag);
        let gained = self.load.delivered(command * dt - lag * (actuator - state.actuator));
        let free = state.velocity + pull * dt;
        let velocity = if gained < 0.0 {
            (free.abs() + gained).max(0.0).copysign(free)
        } else {
            free + gained
        };
        State {
            distance: state.distance + state.velocity.midpoint(velocity) * dt,
            velocity,
            actuator,
        }
    }

    /// Takes in a measured speed.
    pub fn correct(&mut self, stamp: Instant, speed: f64, settings: &ControllerSettings) {
        let expected =
            if self.present.velocity > 0.0 { self.at(stamp).speed } else { self.present.velocity };
        match self.measured_at.map(|last| stamp.seconds_since(last)) {
            Some(dt) if dt <= 0.0 => {}
            // No brake does that. Whether the twist has failed, the pose will soon tell.
            Some(dt)
                if dt < LONGEST_COAST
                    && speed < expected / 4.0
                    && expected - speed.max(0.0) > impossible_change(dt, settings) =>
            {
                self.load.doubt_odometry();
                return;
            }
            Some(dt) if dt < LONGEST_COAST => {
                self.roughness.add(speed);
                // A critically damped alpha-beta filter, at whatever rate odometry comes.
                let (pole, surprise) = ((-BANDWIDTH * dt).exp(), speed - expected);
                self.present.velocity += (1.0 - pole * pole) * surprise;
                self.disturbance += (1.0 - pole).powi(2) / dt * surprise;
                self.disturbance = self.disturbance.clamp(-20.0, 20.0);
            }
            _ => (self.present.velocity, self.disturbance) = (speed, self.load.pull()),
        }
        self.is_confirmed |= self.measured_at.is_some_and(|last| stamp > last);
        self.measured_at = Some(stamp);
    }

    /// Forgets when odometry last came, after a jump of the clock.
    pub fn restart(&mut self, now: Instant) {
        (self.time, self.measured_at, self.is_confirmed) = (now, None, false);
    }

    /// Forgets the commands so far.
    pub fn forget_commands(&mut self) {
        self.under_way.clear();
        self.present.actuator = 0.0;
    }
}
