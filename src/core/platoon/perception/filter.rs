//! A Kalman filter for the position, speed and acceleration of the vehicle ahead.

use crate::platoon::ControllerSettings;
use crate::platoon::kinematics::{Kinematics, lag_share};

/// The spectral density of the jerk that the filter expects, over the square of the hardest braking
/// ahead, in 1/s.
const AGILITY: f64 = 3.0 / 64.0;
/// A reading counts as at most this many standard deviations more surprising than the last. A real
/// change builds up, so this costs it little, and a lone wrong reading does no more than noise.
const CREDIBLE: f64 = 3.0;
/// Ranges correct the position within about this time, in s, however good the rates claim to be.
const RANGE_MEMORY: f64 = 1.5;

#[derive(Clone, Debug)]
pub(in crate::platoon) struct Filter {
    state: [f64; 3],
    covariance: [[f64; 3]; 3],
    /// By how much the last position and speed differed from what was expected.
    surprises: [f64; 2],
    /// The time since the last measurement.
    elapsed: f64,
}

impl Filter {
    /// Starts from one measurement. An unmeasured speed may be anything from oncoming to fleeing.
    pub fn new(
        position: f64,
        speed: Option<f64>,
        own_speed: f64,
        settings: &ControllerSettings,
    ) -> Self {
        let braking = settings.braking_ahead();
        let spread = speed.map_or((own_speed + braking) / 2.0, |_| settings.range_rate_noise);
        let [position_variance, speed_variance, acceleration_variance] =
            [settings.range_noise, spread, braking / 8.0].map(|deviation| deviation * deviation);
        Self {
            state: [position, speed.unwrap_or(own_speed), 0.0],
            covariance: [
                [position_variance, 0.0, 0.0],
                [0.0, speed_variance, 0.0],
                [0.0, 0.0, acceleration_variance],
            ],
            surprises: [0.0; 2],
            elapsed: 0.0,
        }
    }

    pub fn estimate(&self) -> Kinematics {
        let [position, speed, acceleration] = self.state;
        Kinematics { position, speed, acceleration }
    }

    pub fn set_estimate(&mut self, estimate: Kinematics) {
        self.state = [estimate.position, estimate.speed, estimate.acceleration];
    }

    /// The standard deviations of the estimate.
    pub fn deviation(&self) -> Kinematics {
        let [position, speed, acceleration] =
            [0, 1, 2].map(|index| self.covariance[index][index].max(0.0).sqrt());
        Kinematics { position, speed, acceleration }
    }

    /// By how much the estimate of the position has lately been off.
    pub fn position_lag(&self) -> f64 {
        self.surprises[0]
    }

    pub fn predict(&mut self, dt: f64, settings: &ControllerSettings) {
        let advance = |[x, v, a]: [f64; 3]| [x + v * dt + a * dt * dt / 2.0, v + a * dt, a];
        (self.state, self.elapsed) = (advance(self.state), self.elapsed + dt);
        let rows = self.covariance.map(advance);
        self.covariance = [0, 1, 2].map(|column| advance(rows.map(|row| row[column])));
        self.covariance[0][0] += (settings.range_noise * dt / RANGE_MEMORY).powi(2);
        let (reach, density) =
            ([dt * dt / 2.0, dt, 1.0], AGILITY * settings.braking_ahead().powi(2));
        for (i, row) in self.covariance.iter_mut().enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                *entry += density * reach[i] * reach[j] * dt / (5 - i - j) as f64;
            }
        }
    }

    pub fn measure(&mut self, position: f64, speed: Option<f64>, settings: &ControllerSettings) {
        // What a change of command since the last measurement can explain.
        let dt = std::mem::take(&mut self.elapsed);
        let braking = settings.braking_ahead();
        let gained = braking * lag_share(dt, settings.lag_ahead()) * dt;
        let fastest = self.state[1] + CREDIBLE * self.deviation().speed + braking * dt;
        if let Some(speed) = speed {
            self.observe(1, speed, settings.range_rate_noise, gained);
        }
        self.observe(0, position, settings.range_noise, gained * dt);
        // Wrong readings must not send it off faster than any vehicle speeds up.
        self.state[1] = self.state[1].min(fastest);
        self.state[2] = self.state[2].min(braking);
    }

    fn observe(&mut self, index: usize, value: f64, noise: f64, explained: f64) {
        let shared = self.covariance[index];
        let spread = shared[index].max(0.0) + noise * noise;
        let surprise = value - self.state[index];
        let last = std::mem::replace(&mut self.surprises[index], surprise);
        let leeway = CREDIBLE * spread.sqrt() + explained;
        let surprise = surprise.max(last.min(0.0) - leeway).min(last.max(0.0) + leeway);
        for (i, row) in self.covariance.iter_mut().enumerate() {
            self.state[i] += shared[i] / spread * surprise;
            for (j, entry) in row.iter_mut().enumerate() {
                *entry -= shared[i] * shared[j] / spread;
            }
        }
    }
}
