//! The greatest acceleration that is safe against one thing ahead.

use super::acuity::Acuity;
use super::guard::{Own, Sighting, Threat};
use super::needs::{RAMP, reserve_from};
use super::stopping::{greatest_distance, least_distance};
use super::whole_stop::{Limit, Stop, gaps};
use crate::platoon::ControllerSettings;
use crate::platoon::kinematics::Kinematics;

/// Of the headway beyond what the guard needs, half makes it act sooner, up to this much, in s.
const EARLIER: f64 = 0.06;
/// Noise can flatter the vehicle ahead, so its estimate is doubted by this many standard
/// deviations: while more readings come, and once none comes to correct it.
const DOUBT: (f64, f64) = (0.5, 3.0);

pub(super) struct Judge<'a> {
    pub own: &'a Own,
    /// The gap that is to be left.
    pub least_gap: f64,
    pub acuity: &'a Acuity,
    pub dt: f64,
    pub settings: &'a ControllerSettings,
}

impl Judge<'_> {
    /// Against the present estimate, had a full brake begun as long ago as could go unseen.
    pub fn by_estimate(&self, threat: &Threat) -> f64 {
        let Kinematics { position, speed, acceleration } = threat.motion;
        // A target that seems to back up closes the gap as this vehicle's own speed would.
        let backing = (-speed).max(0.0);
        let own_speed = self.own.foreseen.speed + backing;
        let motion = Kinematics { position, speed: speed + backing, acceleration };
        let needs = self.acuity.needs(self.settings, own_speed);
        let unsampled = needs.sampling - self.own.hidden_latency;
        let by_promises = self.by_promises(threat, |promise| {
            let reserve = reserve_from(self.own.surplus_under_promise) * own_speed;
            let unseen = (promise.braking + acceleration).max(0.0) * unsampled;
            (self.stop_ahead(motion.from(reserve), promise, unseen), 0.0)
        });
        let surplus = (self.own.headway - needs.total()).max(0.0);
        let unsampled = unsampled + EARLIER.min(surplus / 2.0);
        let unseen = (self.settings.braking_ahead() + acceleration).max(0.0) * unsampled
            + DOUBT.0 * self.acuity.noise;
        let reserve = reserve_from(surplus) * own_speed;
        by_promises.unwrap_or_else(|| {
            self.stop_before(self.stopping_point(motion, unseen) - reserve, backing)
        })
    }

    /// A stopping point never moves back, so that of a sighting holds through lost and wrong frames.
    pub fn by_sightings(&self, threat: &Threat) -> f64 {
        let sightings = [threat.last_seen, threat.last_borne_out].into_iter().flatten();
        sightings.map(|seen| self.by_sighting(threat, seen)).fold(f64::INFINITY, f64::min)
    }

    fn by_sighting(&self, threat: &Threat, seen: Sighting) -> f64 {
        let doubt = if seen.is_overdue { DOUBT.1 * self.acuity.noise } else { 0.0 };
        let by_promises = self.by_promises(threat, |promise| {
            let vouched_for = (seen.vouched / seen.motion.speed.max(0.01)).min(seen.age);
            (
                self.stop_ahead(seen.motion.from(-seen.vouched), promise, doubt),
                seen.age - vouched_for,
            )
        });
        by_promises.unwrap_or_else(|| {
            self.stop_before(self.stopping_point(seen.motion, doubt) + seen.vouched, 0.0)
        })
    }

    /// Against a target that keeps its speed.
    pub fn as_it_moves(&self, motion: Kinematics) -> f64 {
        let speed = motion.speed.min(self.own.foreseen.speed);
        self.stop_before(motion.position, -speed)
    }

    /// Against the whole of the stop that `stop_under` gives for a promise, with how long ago it began.
    fn by_promises(
        &self,
        threat: &Threat,
        stop_under: impl Fn(Limit) -> (Stop, f64),
    ) -> Option<f64> {
        let Own { foreseen, hidden_latency, limit, sure_braking, .. } = *self.own;
        let motion = foreseen.from(-foreseen.speed * hidden_latency);
        let limit = limit.usable(sure_braking);
        let own = Stop { motion, lag: self.settings.actuator_lag, limit, hardest: sure_braking };
        let spare_speed = |promise: Limit| {
            let (mut ahead, age) = stop_under(promise);
            ahead.limit.lasts += age + hidden_latency;
            let moments = gaps(ahead, own, age + hidden_latency + self.settings.dead_time);
            moments
                .map(|(gap, leverage)| (gap - self.least_gap) / leverage)
                .fold(f64::INFINITY, f64::min)
        };
        let spare = threat.promises.into_iter().flatten().map(spare_speed).reduce(f64::max)?;
        Some(spare / RAMP.max(self.dt) - own.braking())
    }

    fn stop_ahead(&self, motion: Kinematics, promise: Limit, unseen: f64) -> Stop {
        self.acuity.stop_ahead(motion, promise, unseen, self.settings)
    }

    /// The earliest point at which it could stand, if it has lost `unseen` m/s more than is known.
    fn stopping_point(&self, motion: Kinematics, unseen: f64) -> f64 {
        let braking = self.settings.braking_ahead();
        let slowest = self.acuity.least_settling_speed(motion, braking) - unseen;
        motion.position + least_distance(motion.speed, slowest, braking, self.settings.lag_ahead())
    }

    /// The acceleration that leaves room to stop before a `point` that comes nearer at `closing`.
    fn stop_before(&self, point: f64, closing: f64) -> f64 {
        let ControllerSettings { actuator_lag: lag, dead_time, .. } = *self.settings;
        let Own { foreseen, hidden_latency, waived, limit, sure_braking, .. } = *self.own;
        let (speed, braking) = (
            (foreseen.speed + closing).max(0.0),
            limit.usable(sure_braking).braking.min(sure_braking),
        );
        let settling = speed + lag * foreseen.acceleration;
        let delayed = foreseen.position + closing * dead_time + speed * (hidden_latency - waived);
        let own = delayed + greatest_distance(speed, settling, braking, lag);
        let spare = point - own - self.least_gap;
        let pace = settling.max(speed).max(0.01);
        braking * (spare / (pace * RAMP.max(self.dt)) - 1.0)
    }
}
