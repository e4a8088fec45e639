//! Driving under braking limits: taking one, relying on the predecessor's, and letting go of both.

use super::Controller;
use super::situation::Situation;
use super::stopping::{greatest_distance, least_distance, least_gap, sighted_speed};
use super::whole_stop::Limit;
use crate::msg::{BrakingLimits, BrakingStatus, Capability, Header, TargetKind};
use crate::platoon::kinematics::Kinematics;
use crate::protocol::Instant;

/// Braking beyond a promise by these shares of it shows that the promise is broken: as commanded,
/// and as the sensor's filter, which overshoots, has it.
const TOLERANCE: (f64, f64) = (0.15, 0.35);
/// A release cannot be undone, so this much headway is kept in hand, in s.
const RELEASE_RESERVE: f64 = 0.03;
/// A limit is taken only at a speed within this share of the highest that it suits.
const SPEED_SLACK: f64 = 0.01;

impl Controller {
    /// Brings what is known of both vehicles' brakes up to date.
    pub(super) fn update_brakes(&mut self, now: Instant) {
        let is_predecessor = self.front.kind == TargetKind::Predecessor;
        self.trust.follow(self.front.target, self.grant.predecessor.filter(|_| is_predecessor));
        let Self { settings, known, trust, .. } = self;
        self.sure_braking = self.ego.load.braking(settings.max_braking);
        known.max_braking =
            self.sure_braking.min(self.pledge.planned(now).usable(self.sure_braking).braking);

        let mut braking = settings.braking_ahead();
        let mut lag = settings.predecessor_lag.unwrap_or(settings.actuator_lag);
        (known.vehicle_length, known.dead_time_ahead) =
            (settings.vehicle_length, settings.dead_time);
        if let Some((told, is_target)) = trust.capability() {
            // The target may be a stranger, of which the parameters speak.
            braking =
                told.hardest_braking.max(if is_target { settings.max_braking } else { braking });
            lag = if is_target { told.lag } else { lag.min(told.lag) };
            known.vehicle_length = (settings.capability().front + told.rear).max(0.01);
            known.dead_time_ahead = told.dead_time;
        }
        (known.predecessor_braking, known.predecessor_lag) = (Some(braking), Some(lag));
        self.guard.refresh(known);
    }

    /// The predecessor's promise, if the last round has renewed it.
    pub(super) fn renewed_promise(&self, now: Instant) -> Option<Limit> {
        let fresh = BrakingLimits::HOLD.as_secs_f64() - 2.5 * self.grant.round_length;
        self.trust.promises(now)[0].filter(|promise| promise.lasts > fresh)
    }

    /// The limit that this vehicle is working towards. A follower waits for its predecessor's: without
    /// that, it would need a very long gap.
    pub(super) fn coming_limit(&self, situation: &Situation) -> Option<f64> {
        let wanted =
            self.pledge.wanted.filter(|_| situation.row.level > 0 && situation.fault.is_none())?;
        let is_free = self.grant.leads() || wanted >= self.sure_braking;
        (is_free || self.renewed_promise(situation.now).is_some()).then_some(wanted)
    }

    /// The highest speed from which a limit is enough for whatever comes into the sensor's reach.
    pub(super) fn speed_for_limit(&self, situation: &Situation) -> f64 {
        let coming = self.coming_limit(situation).map_or(Limit::NONE, Limit::lasting);
        let limit = coming.usable(self.sure_braking).braking.min(self.known.max_braking);
        let is_blind = self.perception.feed.fault(situation.now).is_some();
        if limit >= self.sure_braking || is_blind || self.trust.promises(situation.now)[0].is_some()
        {
            return f64::INFINITY;
        }
        let acuity = self.guard.acuity(self.perception.has_rate());
        sighted_speed(self.perception.reach, limit, acuity, &self.known)
    }

    /// Offers the coming limit once the gap and the speed suit it. An emergency ends the offer.
    pub(super) fn offer_limit(&mut self, situation: &Situation, is_emergency: bool) {
        let coming = self.coming_limit(situation).filter(|_| !is_emergency);
        let is_taken = |limit: &f64| self.pledge.planned(situation.now).braking <= *limit;
        let suits = |limit: &f64| {
            self.ego.speed() <= self.speed_for_limit(situation) * (1.0 + SPEED_SLACK)
                && self.has_room_to_brake_at(*limit, situation)
        };
        let offer =
            coming.and(coming.filter(|it| is_taken(it) || suits(it)).or(self.pledge.offered));
        self.pledge.offer(situation.now, offer);
    }

    /// Stops relying on a promise that is broken, or that holds back a stop and is no longer needed.
    pub(super) fn review_promise(&mut self, situation: &Situation) {
        let ([Some(promise), _], Some(ahead)) =
            (self.trust.promises(situation.now), situation.ahead)
        else {
            return;
        };
        let pull = self.ego.load.pull();
        let commanded = situation.feed_forward().map_or(0.0, |heard| heard.command + pull);
        let is_broken = commanded < -promise.braking * (1.0 + TOLERANCE.0)
            || ahead.surest_acceleration < -promise.braking * (1.0 + TOLERANCE.1);
        let is_unbound = self.pledge.planned(situation.now) == Limit::NONE;
        let is_asked = situation.alarm.is_some_and(|alarm| alarm.is_held_back);
        if is_asked && is_unbound && self.can_do_without(promise, situation) {
            self.trust.release(self.grant.round);
        } else if is_broken {
            // A release would make a false alarm come true.
            self.trust.distrust(self.grant.round);
        }
    }

    /// Whether a full brake now would be enough against one ahead. That needs no room for noise, as
    /// following does, and the radio tells what the predecessor has commanded.
    fn can_do_without(&self, promise: Limit, situation: &Situation) -> bool {
        let (Some(ahead), Some(report), Some(heard)) =
            (situation.ahead, situation.report, situation.feed_forward())
        else {
            return false;
        };
        let (known, motion) = (&self.known, ahead.threat.motion);
        let own = self.ego.foreseen_at_worst(known);
        let age = situation.now.seconds_since(report.stamp).max(0.0);
        let unheard = (promise.braking + heard.command).max(0.0) * age;
        let unseen = promise.braking * (known.sensor_latency - self.perception.timing.age());
        let acceleration = (heard.acceleration + self.pull_ahead()).min(motion.acceleration);
        // The filter trails a brake, and coasts through lost frames.
        let said = report.speed + acceleration.min(0.0) * age;
        let motion =
            Kinematics { speed: motion.speed.min(said + known.range_rate_noise), ..motion };
        let slowest = motion.speed + known.lag_ahead() * acceleration
            - unheard
            - unseen
            - 3.0 * ahead.speed_deviation;
        let point = motion.position
            + least_distance(motion.speed, slowest, known.braking_ahead(), known.lag_ahead());
        let distance = greatest_distance(
            own.speed,
            self.settling_speed(),
            self.sure_braking,
            known.actuator_lag,
        );
        let is_fresh = ahead.is_in_view && ahead.threat.last_seen.is_some_and(|it| !it.is_overdue);
        is_fresh
            && point - own.position - distance >= least_gap(known) + RELEASE_RESERVE * own.speed
    }

    pub(super) fn braking_status(
        &self,
        now: Instant,
        held_back: bool,
        breach: bool,
    ) -> BrakingStatus {
        let capability = self.settings.capability();
        BrakingStatus {
            header: Header { stamp: now, frame_id: String::new() },
            capability: Capability {
                sure_braking: -self.ego.load.delivered(-capability.sure_braking),
                ..capability
            },
            promise: self.pledge.offered.unwrap_or(f64::INFINITY),
            released_round: self.trust.released_round,
            held_back,
            breach,
        }
    }
}
