//! The headway that the guard needs. docs/headways.md has the derivation.

use serde::Serialize;

use super::Controller;
use super::acuity::Acuity;
use super::stopping::{greatest_distance, least_distance, least_gap};
use super::whole_stop::{Limit, Stop, gaps};
use crate::platoon::kinematics::{Kinematics, lag_share};
use crate::platoon::{ControllerSettings, Level};

/// The guard lets spare distance be used up with this time constant, in s.
pub(super) const RAMP: f64 = 0.06;
/// Noise must reach this many standard deviations to make the guard brake in steady following.
const NOISE_SIGMAS: f64 = 5.0;
/// A share of the headway beyond what the guard needs is kept in reserve throughout a stop, for
/// delays and errors: the first figure of it all, or the second of what lies beyond the third, in
/// s, whichever is more.
const RESERVE: (f64, f64, f64) = (0.2, 0.45, 0.15);
/// Where a level puts no limit on the speed error, this share of the speed is assumed.
const ASSUMED_SPEED_ERROR: f64 = 0.1;

pub(super) fn reserve_from(surplus: f64) -> f64 {
    (RESERVE.0 * surplus).max(RESERVE.1 * (surplus - RESERVE.2))
}

/// The surplus of headway that gives the guard `reserve`, both in s.
fn surplus_for(reserve: f64) -> f64 {
    (reserve / RESERVE.0).min(RESERVE.2 + reserve / RESERVE.1)
}

/// What a headway has to cover at one speed, each part in s.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HeadwayParts {
    /// The longest that the estimate of the vehicle ahead trails its full brake.
    pub detection: f64,
    /// The sensor's latency, the wait for its next reading and the controller's next step, and one
    /// more reading in place of one that is set aside as a ghost.
    pub sampling: f64,
    /// The time over which collision avoidance goes from nothing to full braking.
    pub ramp: f64,
    /// Room for the sensor's noise.
    pub noise: f64,
    /// By how much this vehicle's brakes respond later than those ahead, its dead time included.
    pub lag: f64,
    /// What weaker brakes than those ahead lose.
    pub braking: f64,
    /// The roll-out of a vehicle driven by `cmd_vel`, less the half of `standstill_gap` that may
    /// be used up.
    pub standstill: f64,
    /// What following a lost predecessor's last command costs, until the vehicle falls back.
    pub stale_command: f64,
    /// Room for a speed that reads low.
    pub speed_error: f64,
}

impl HeadwayParts {
    /// Each part, with its name.
    pub fn named(&self) -> [(&'static str, f64); 9] {
        [
            ("detection", self.detection),
            ("sampling", self.sampling),
            ("ramp", self.ramp),
            ("noise", self.noise),
            ("lag", self.lag),
            ("braking", self.braking),
            ("standstill", self.standstill),
            ("stale_command", self.stale_command),
            ("speed_error", self.speed_error),
        ]
    }

    /// Their sum.
    pub fn total(&self) -> f64 {
        self.named().iter().map(|(_, part)| part).sum()
    }
}

impl Acuity {
    /// The headway that the guard needs at `speed` while every reading is good, whatever the level.
    pub(in crate::platoon) fn needs(
        &self,
        settings: &ControllerSettings,
        speed: f64,
    ) -> HeadwayParts {
        let (braking, ahead) = (settings.max_braking, settings.braking_ahead());
        let waiting = (settings.sensor_period + Controller::PERIOD.as_secs_f64()) / 2.0;
        let (speed, lag) = (speed.max(0.01), settings.actuator_lag);
        let tail = greatest_distance(speed, speed, braking, lag)
            - least_distance(speed, speed, braking, lag);
        HeadwayParts {
            detection: self.delay + self.hidden_distance(speed) / speed,
            sampling: settings.sensor_latency + waiting,
            ramp: RAMP,
            noise: NOISE_SIGMAS * self.noise / ahead,
            lag: settings.dead_time + settings.actuator_lag - settings.lag_ahead(),
            braking: speed / 2.0 * (1.0 / braking - 1.0 / ahead),
            standstill: (tail + least_gap(settings) - settings.standstill_gap) / speed,
            stale_command: 0.0,
            speed_error: 0.0,
        }
    }

    /// The gap that the guard needs at `speed` behind a vehicle that has given a `promise`, if this one
    /// keeps to `limit` and `lost_frames` may pass. Also by how much each m/s of closing in adds to it.
    pub(in crate::platoon) fn gap_under_promise(
        &self,
        settings: &ControllerSettings,
        (promise, limit, sure_braking): (Limit, Limit, f64),
        lost_frames: f64,
        speed: f64,
    ) -> (f64, f64) {
        let steady = Kinematics { speed, ..Kinematics::default() };
        let waiting = (settings.sensor_period + Controller::PERIOD.as_secs_f64()) / 2.0;
        let unseen = promise.braking * (waiting + lost_frames * settings.sensor_period);
        let ahead = self.stop_ahead(steady, promise, unseen, settings);
        let delay = settings.sensor_latency + settings.dead_time;
        let own = Stop {
            motion: steady.from(-speed * delay),
            lag: settings.actuator_lag,
            limit: limit.usable(sure_braking),
            hardest: sure_braking,
        };
        let spare_speed = own.braking() * RAMP + NOISE_SIGMAS * self.noise;
        let least_gap = least_gap(settings) + self.hidden_distance(speed);
        let needs = gaps(ahead, own, delay)
            .map(|(gap, leverage)| (least_gap + spare_speed * leverage - gap, leverage));
        needs.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }

    /// The least safe headway at `speed` and `level`, where a lost predecessor's last command may
    /// be followed for `stale` seconds.
    pub(in crate::platoon) fn least_safe(
        &self,
        settings: &ControllerSettings,
        level: &Level,
        stale: f64,
        speed: f64,
    ) -> HeadwayParts {
        let speed = speed.max(0.01);
        let mut parts = self.needs(settings, speed);
        // The follower takes up its predecessor's command through a lag of one headway.
        let headway = parts.total().max(0.0);
        let gained = level.max_acceleration * (stale - headway * lag_share(stale, headway));
        parts.stale_command = gained / settings.max_braking;
        // A speed that reads low shortens the gap, and flatters both stopping distances. That may
        // cost a quarter of the standstill gap; the guard's reserve must cover the rest.
        let share = level.speed_error_share(speed);
        let lost = share * speed * (headway + settings.actuator_lag + parts.braking);
        let uncovered = (lost - settings.standstill_gap / 4.0).max(0.0);
        parts.speed_error = (headway * share + surplus_for(uncovered / speed)) / (1.0 - share);
        parts.sampling += settings.sensor_period;
        parts
    }
}

impl Level {
    /// The share by which a vehicle at this level may underrate `speed`.
    pub(crate) fn speed_error_share(&self, speed: f64) -> f64 {
        let limit = self.max_speed_error;
        if limit.is_finite() { (limit / speed).min(0.5) } else { ASSUMED_SPEED_ERROR }
    }
}
