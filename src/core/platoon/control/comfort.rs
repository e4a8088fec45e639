//! The ordinary command: cruising, following, standing and controlled stops.

use super::Controller;
use super::ego::CLIMB;
use super::guard::gentle_braking;
use super::peers::FeedForward;
use super::situation::{Ahead, Situation};
use super::spacing::Spacing;
use super::stack::STACK_GAIN;
use super::stopping::sighted_speed;
use crate::msg::{ControlMode, TargetKind};
use crate::platoon::kinematics::lag_share;

/// How fast the speed settles on the cruise speed, in 1/s.
const CRUISE_GAIN: f64 = 0.8;
/// How fast the command changes in ordinary driving, in m/s³.
const COMFORT_JERK: f64 = 2.2;
/// A change of command beyond this, in m/s², is no longer a matter of comfort.
const COMFORT_STEP: f64 = 2.0;
/// The braking that holds a standing vehicle, in m/s². It is enough for a slope of 15 %.
const HOLD_BRAKING: f64 = 1.5;
/// It is at least this multiple of what the slope takes.
const HOLD_MARGIN: f64 = 1.3;

impl Controller {
    pub(super) fn compare_with_announced(&mut self, situation: &Situation) {
        let speed = situation.ahead.map(|ahead| ahead.threat.motion.speed);
        let moving = speed.filter(|speed| *speed > self.settings.vehicle_length / 4.0);
        let observed = moving.zip(situation.feed_forward()).map(|(speed, heard)| {
            // Its commands take effect after its dead time.
            let announced = heard.acceleration + self.ego.load.pull();
            (speed + self.known.dead_time_ahead * announced, announced)
        });
        self.unannounced.learn(situation.dt, observed);
    }

    /// What must be added to the predecessor's commands to give its acceleration.
    pub(super) fn pull_ahead(&self) -> f64 {
        self.ego.load.pull() + self.unannounced.acceleration
    }

    /// Whether the vehicle is slow enough for the holding brake to stop it.
    pub(super) fn crawls(&self) -> bool {
        self.ego.speed() < 0.15 * self.settings.standstill_gap.min(2.0)
    }

    /// The cruise speed, and a little more for a follower that has a gap to close.
    pub(super) fn top_speed(&self, situation: &Situation) -> f64 {
        let bearing = situation.report.and_then(|report| report.bearing);
        let chasing = match self.front.kind {
            TargetKind::None => {
                let far = self.desired_gap() + self.settings.vehicle_length;
                situation.row.level > 0 && bearing.is_some_and(|bearing| bearing.distance > far)
            }
            _ => self.grant.predecessor.is_some(),
        };
        let top =
            self.settings.cruise_speed * (1.0 + if chasing { self.settings.catch_up } else { 0.0 });
        let top = top.min(self.speed_for_limit(situation));
        if self.absence.around_bend().is_none() || situation.report.is_some() {
            return top;
        }
        // Nothing says where the predecessor is, so the vehicle must stop within what it can see.
        let sight =
            self.settings.sensor_field_of_view / self.perception.curvature(&self.known).abs();
        let acuity = self.guard.acuity(self.perception.has_rate());
        top.min(sighted_speed(
            sight.min(self.perception.reach),
            self.known.max_braking,
            acuity,
            &self.known,
        ))
    }

    /// The command within the level's bounds, before the guard has its say.
    pub(super) fn comfort_command(&mut self, situation: &Situation) -> (ControlMode, f64) {
        let Situation { now, dt, row, .. } = *situation;
        let settling = self.settling_speed();
        // A loop that is run rarely must not correct more than its error in one step.
        let gain = |gain: f64| gain.min(0.5 / dt.max(1e-3));
        let top_speed = self.top_speed(situation);
        let mut mode = ControlMode::Cruise;
        let mut wanted = (gain(CRUISE_GAIN) * (top_speed - settling)).max(-self.stop_braking());
        let mut jerk = COMFORT_JERK;

        let ceiling = self.stack.ceiling(now);
        let by_stack = ceiling.map_or(f64::INFINITY, |speed| gain(STACK_GAIN) * (speed - settling));
        let by_stack = self.ego.load.command_for(by_stack);
        if let Some(following) = self.following(situation).filter(|command| *command < wanted) {
            wanted = following;
            let cooperative = situation.cooperation.is_ok();
            mode = if cooperative { ControlMode::Cooperative } else { ControlMode::Acc };
        }
        if let Some(FeedForward { command, acceleration, .. }) = situation.feed_forward() {
            // Holding back a change that the predecessor makes would amplify it.
            jerk = jerk.max(2.0 * (command - acceleration).abs() / self.known.lag_ahead().max(0.1));
        }
        let is_unseen = |ahead: Ahead| ahead.threat.last_seen.is_some_and(|seen| seen.is_overdue);
        if situation.ahead.is_some_and(is_unseen) && situation.feed_forward().is_none() {
            // Only a guess says that the gap is opening.
            wanted = wanted.min(0.0);
        }
        if situation.fault.is_some() {
            mode = ControlMode::Stopping;
            wanted = wanted.min(-self.stop_braking());
        }
        let hardest = row.min_acceleration.max(self.full_brake());
        let was_holding = self.holding;
        self.holding = self.should_hold(situation, top_speed.min(ceiling.unwrap_or(top_speed)));
        if self.holding {
            self.comfort = self.holding_command(hardest);
            return (
                if situation.fault.is_some() { mode } else { ControlMode::Standing },
                self.comfort,
            );
        } else if was_holding {
            self.comfort = self.ego.load.command_for(0.0);
        }

        let change = self.ego.load.command_for(wanted) - self.comfort;
        let beyond = (change.abs() - COMFORT_STEP).max(0.0) * lag_share(dt, 0.1);
        let most = jerk * dt + if situation.fault.is_some() { 0.0 } else { beyond };
        let mut command = self.comfort + change.clamp(-most, most);
        if situation.fault.is_some() {
            // Blind, the vehicle at least brakes as hard as its predecessor says it does.
            let heard = situation.report.and_then(|report| report.feed_forward);
            command = command.min(heard.map_or(0.0, |heard| heard.command)).min(0.0);
        }
        // The stack shapes its own speed, and is not smoothed a second time.
        self.comfort = command.min(by_stack + 0.5).clamp(hardest, row.max_acceleration);
        (mode, self.comfort.min(by_stack).max(hardest))
    }

    /// The brake that keeps the vehicle standing. It is beyond `hardest` only on a slope.
    fn holding_command(&self, hardest: f64) -> f64 {
        let pull = self.ego.load.pull();
        // A vehicle on a climb rolls back until its brakes have taken over from its drive.
        if pull < -CLIMB && self.ego.foreseen_actuator() > pull {
            return self.full_brake();
        }
        // Braking beyond a level's bound would keep a standing vehicle from offering that level.
        let bounds = self.settings.levels.levels().iter().map(|level| level.min_acceleration);
        let hold = bounds.fold(-HOLD_BRAKING, f64::max);
        let slope = HOLD_MARGIN * self.ego.load.command_for(0.0).abs();
        hold.max(hardest).min(-slope).max(self.full_brake())
    }

    /// The acceleration that keeps the gap, as it will be once a command takes effect.
    fn following(&self, situation: &Situation) -> Option<f64> {
        let (ahead, spacing) = (situation.ahead?.threat, self.spacing.as_ref()?);
        let (known, mut motion, mut jerk_ahead) = (&self.known, ahead.motion, None);
        if let Some(heard) = situation.feed_forward() {
            let lag = known.real_lag_ahead();
            let announced = heard.after((known.dead_time - known.dead_time_ahead).max(0.0), lag);
            motion.acceleration = announced + self.pull_ahead();
            jerk_ahead = Some((heard.command + heard.drift - announced) / lag.max(0.1));
        }
        // A vehicle that is about to stand will not go on slowing.
        let last_braking = -motion.speed.max(0.0) / 0.5;
        if motion.acceleration < last_braking {
            (motion.acceleration, jerk_ahead) = (last_braking, jerk_ahead.and(Some(0.0)));
        }
        let (motion, own) = (motion.after(known.dead_time), self.ego.foreseen());
        let desired = self.settings.standstill_gap + spacing.headway * own.speed;
        let error = motion.position - own.position - desired;
        let closing = Spacing::closing_speed(error, self.stopping_time(), known.max_braking);
        let jerk = spacing.jerk(closing, own, (motion, jerk_ahead), known.actuator_lag);
        let period = situation.dt.max(Self::PERIOD.as_secs_f64());
        let wanted = own.acceleration + jerk * period / lag_share(period, self.known.actuator_lag);
        Some(if ahead.is_doubtful { wanted.max(-gentle_braking(&self.known)) } else { wanted })
    }

    /// Whether to stand. Stopping and starting have different thresholds, or noise would creep.
    fn should_hold(&self, situation: &Situation, top_speed: f64) -> bool {
        if !(self.crawls() || self.holding && self.ego.speed() < 1.0) {
            return false;
        }
        if situation.fault.is_some() || top_speed <= 0.0 {
            return self.odometry.fault(situation.now).is_none();
        }
        let Some(ahead) = situation.ahead else { return false };
        let unit = self.settings.standstill_gap;
        let (heard, pull) = (situation.feed_forward(), self.ego.load.pull());
        // A command has no noise, and waiting for its effect would leave a gap to race after.
        // A climb needs that gap, so that the drive takes over from the brakes firmly.
        let sets_off = heard.is_some_and(|heard| heard.command + pull > 0.0);
        if sets_off && pull > -CLIMB && ahead.gap() > 0.8 * unit {
            return false;
        }
        let announced = heard.map_or(0.0, |heard| heard.acceleration + pull);
        let room = ahead.gap() - unit + 0.5 * ahead.threat.motion.speed + announced.max(0.0);
        let noise = 4.0 * self.settings.range_noise + 2.0 * ahead.speed_deviation;
        room < 0.2 * unit + if self.holding { 0.1 * unit + noise } else { 0.0 }
    }
}
