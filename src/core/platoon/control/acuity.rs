//! How well the filter sees the vehicle ahead brake, measured on the filter itself.

use super::whole_stop::{Limit, Stop};
use crate::platoon::ControllerSettings;
use crate::platoon::kinematics::{Kinematics, lag_share};
use crate::platoon::perception::Filter;

/// The guard estimates that vehicle's settling speed as speed + `lead` × acceleration.
#[derive(Clone, Copy, Debug)]
pub(in crate::platoon) struct Acuity {
    pub(super) lead: f64,
    /// The longest that the estimate trails a full brake, in s.
    pub(super) delay: f64,
    /// The standard deviation of the estimate, in m/s.
    pub(super) noise: f64,
    /// For how much longer a jump of the echo that passes for noise can hide a brake, in s. It
    /// counts behind a promise, where the gap has no other reserve.
    masked: f64,
    /// How far the echo is declared to jump, in m, and for how long that can hide a brake, in s.
    jump_distance: f64,
    jump_time: f64,
}

impl Acuity {
    /// By how much the gap may have closed at `speed`, while a jump of the echo has hidden that.
    pub(super) fn hidden_distance(&self, speed: f64) -> f64 {
        self.jump_distance.min(speed.max(0.0) * self.jump_time)
    }

    /// The least speed that a vehicle may be settling at, if it can brake at `braking`.
    pub(super) fn least_settling_speed(&self, seen: Kinematics, braking: f64) -> f64 {
        seen.speed + self.lead * seen.acceleration - braking * self.delay
    }

    /// Its soonest stop under a `promise`, if it has lost `unseen` m/s more than is known.
    pub(super) fn stop_ahead(
        &self,
        seen: Kinematics,
        promise: Limit,
        unseen: f64,
        settings: &ControllerSettings,
    ) -> Stop {
        let (lag, hardest) = (settings.lag_ahead().max(1e-3), settings.braking_ahead());
        let braking = promise.braking.min(hardest);
        let slowest = self.least_settling_speed(seen, braking) - unseen - braking * self.masked;
        let motion = Kinematics { acceleration: (slowest - seen.speed) / lag, ..seen };
        Stop { motion, lag, limit: promise, hardest }
    }

    /// Measures the filter's responses, and picks the lead that needs the least headway.
    pub fn of(settings: &ControllerSettings, has_rate: bool) -> Self {
        let (lag, braking) = (settings.lag_ahead(), settings.braking_ahead());
        let braked = |time: f64| {
            let speed = time - lag * lag_share(time, lag);
            (braking * (time * time / 2.0 - lag * speed), braking * speed)
        };
        // At full size, since the filter is slow to believe a large surprise.
        let step = response(settings, has_rate, braked);
        let first = |time: f64| f64::from(time < 1.5 * settings.sensor_period);
        let mut blips = response(settings, has_rate, |t| (first(t) * settings.range_noise, 0.0));
        blips.extend(response(settings, has_rate, |t| (0.0, first(t) * settings.range_rate_noise)));

        let with_lead = |lead: f64| {
            let seen = |estimate: &Kinematics| estimate.speed + lead * estimate.acceleration;
            let delay = step.iter().map(|(time, at)| time - seen(at) / braking).fold(0.0, f64::max);
            let noise = blips.iter().map(|(_, at)| seen(at).powi(2)).sum::<f64>().sqrt();
            Self { lead, delay, noise, masked: 0.0, jump_distance: 0.0, jump_time: 0.0 }
        };
        let cost = |option: &Self| option.needs(settings, settings.design_speed).total();
        let best = (0..=20)
            .map(|part| with_lead(lag * f64::from(part) / 20.0))
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .unwrap_or_else(|| with_lead(0.0));
        if has_rate {
            return best;
        }
        // With ranges alone, an echo that jumps away can cancel what the brake has taken off the gap.
        let mut times = (0..500).map(|step| f64::from(step) / 100.0);
        let jump_time = times.find(|time| braked(*time).0 >= settings.range_jump).unwrap_or(5.0);
        Self {
            delay: best.delay + jump_time,
            masked: best.delay / 2.0,
            jump_distance: settings.range_jump,
            jump_time,
            ..best
        }
    }
}

/// The settled filter's estimates over three seconds of the given positions and speeds.
fn response(
    settings: &ControllerSettings,
    has_rate: bool,
    motion: impl Fn(f64) -> (f64, f64),
) -> Vec<(f64, Kinematics)> {
    let period = settings.sensor_period;
    let samples = (3.0 / period).ceil() as i32;
    let mut filter = Filter::new(0.0, None, 0.0, settings);
    let estimates = (-samples..=samples).map(|sample| {
        let time = f64::from(sample) * period;
        let (position, speed) = if sample > 0 { motion(time) } else { (0.0, 0.0) };
        filter.predict(period, settings);
        filter.measure(position, has_rate.then_some(speed), settings);
        (time, filter.estimate())
    });
    estimates.filter(|(time, _)| *time > 0.0).collect()
}
