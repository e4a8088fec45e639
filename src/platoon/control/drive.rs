//! One step of the controller: from what is known to a command and its explanation.

use super::ego::lag_share;
use super::feed::Fault;
use super::filter::Kinematics;
use super::grant::Row;
use super::guard::Threat;
use super::peers::{FeedForward, Report};
use super::spacing::Spacing;
use super::stack::STACK_GAIN;
use super::{Command, Controller};
use crate::msg::{ControlCause, ControlMode, ControllerStatus, Header, Reason, TargetKind};
use crate::protocol::Instant;

/// How fast the speed settles on the cruise speed, in 1/s.
const CRUISE_GAIN: f64 = 0.8;
/// How fast the command changes in ordinary driving, in m/s³.
const COMFORT_JERK: f64 = 2.2;
/// A change of command beyond this, in m/s², is no longer a matter of comfort.
const COMFORT_STEP: f64 = 1.5;
/// The braking that holds a standing vehicle, in m/s².
const HOLD_BRAKING: f64 = 0.5;

/// The sensor's target at this step.
#[derive(Clone, Copy)]
struct Ahead {
    gap: f64,
    motion: Kinematics,
    has_rate: bool,
}

/// What one step knows.
struct Situation {
    now: Instant,
    dt: f64,
    row: Row,
    /// Why the vehicle must stop.
    fault: Option<ControlCause>,
    /// The level's row if the vehicle may follow by it; otherwise why not.
    cooperation: Result<Row, ControlCause>,
    ahead: Option<Ahead>,
    report: Option<Report>,
}

impl Situation {
    fn feed_forward(&self) -> Option<FeedForward> {
        self.cooperation.ok().and(self.report?.feed_forward)
    }
}

impl Controller {
    pub(super) fn drive(&mut self, now: Instant, dt: f64) -> Command {
        let situation = self.observe(now, dt);
        self.plan_headway(&situation);
        let (mut mode, comfort) = self.comfort_command(&situation);

        let threat = situation.ahead.map(|ahead| self.threat(ahead, &situation));
        let mut limit = self.guard.limit(dt, &self.ego, threat.as_ref(), &self.settings);
        if self.hard_bounds {
            limit = limit.max(situation.row.min_acceleration);
        }
        let (speed, braking) = (self.ego.speed(), self.settings.max_braking);
        if self.stack.is_urgent(now, speed, self.settling_speed(), braking) {
            limit = -braking;
        }
        self.acceleration = comfort;
        if limit < comfort && speed > 0.0 {
            self.acceleration = limit;
            if situation.fault.is_none() && limit < 0.0 {
                mode = ControlMode::Emergency;
            }
        } else if limit < comfort {
            self.acceleration = limit.max(-HOLD_BRAKING).min(comfort);
        }

        let speed = self.speed_command(&situation);
        Command {
            speed,
            yaw_rate: self.stack.yaw_rate(speed, situation.fault.is_none()),
            acceleration: self.acceleration,
            status: self.status(mode, &situation),
        }
    }

    fn settling_speed(&self) -> f64 {
        self.ego.settling_speed(self.settings.actuator_lag)
    }

    fn observe(&mut self, now: Instant, dt: f64) -> Situation {
        let Self { settings, ego, grant, front, .. } = self;
        let report = self.peers.report(now, dt, grant, settings.lag_ahead());
        if front.feed.fault(now).is_none() && ego.is_known() {
            let usual = settings.standstill_gap + grant.lowest.headway * ego.speed();
            let near = grant.predecessor.map(|_| 1.5 * usual + settings.vehicle_length);
            front.expire(now, near, ego, report.as_ref(), settings);
            if let Some(report) = &report {
                front.identify(now, dt, ego, report, settings);
            }
        }
        let ahead = front.track.as_ref().map(|track| {
            let motion = track.at(now);
            Ahead { gap: motion.position - ego.at(now).position, motion, has_rate: track.has_rate }
        });

        let fault = self.fault(now);
        let level = self.grant.cooperative(now);
        let cooperation = match (fault, self.front.kind) {
            (Some(cause), _) => Err(cause),
            _ if self.grant.predecessor.is_none() => level.and(Err(ControlCause::None)),
            (_, TargetKind::Foreign) => Err(ControlCause::ForeignTarget),
            (_, TargetKind::Unknown) => level.and(Err(ControlCause::UnconfirmedTarget)),
            (_, TargetKind::None) => level.and(Err(ControlCause::NoTarget)),
            (_, TargetKind::Predecessor) => level,
        };
        let row = level.unwrap_or(self.grant.lowest);
        Situation { now, dt, row, fault, cooperation, ahead, report }
    }

    fn fault(&self, now: Instant) -> Option<ControlCause> {
        use ControlCause::*;
        let odometry = self.odometry.fault(now).map(|fault| match fault {
            Fault::Absent => NoOdometry,
            Fault::Stale => StaleOdometry,
            Fault::Invalid => InvalidOdometry,
            Fault::Clock => OdometryClock,
        });
        let may_lack_sensor = self.grant.leads() && !self.settings.require_front_sensor;
        let sensor = self.front.feed.fault(now).and_then(|fault| match fault {
            Fault::Absent => (!may_lack_sensor).then_some(NoSensor),
            Fault::Stale => Some(StaleSensor),
            Fault::Invalid => Some(InvalidSensor),
            Fault::Clock => Some(SensorClock),
        });
        let stack = self.stack.feed.fault(now).and_then(|fault| match fault {
            Fault::Absent => self.settings.require_cmd_vel_in.then_some(NoCmdVelIn),
            Fault::Invalid => Some(InvalidCmdVelIn),
            Fault::Stale | Fault::Clock => Some(StaleCmdVelIn),
        });
        odometry.or(sensor).or(self.front.lost.then_some(TargetLost)).or(stack)
    }

    fn plan_headway(&mut self, situation: &Situation) {
        let wanted = situation.cooperation.unwrap_or(self.grant.lowest).headway;
        let Some(ahead) = situation.ahead else { return };
        let speed = self.ego.speed();
        let found = (ahead.gap - self.settings.standstill_gap) / speed.max(0.1);
        if std::mem::take(&mut self.front.is_new) {
            // Start from the gap as it is, so that a new target causes no jolt.
            let needs = self.guard.perception(ahead.has_rate).needs(&self.settings, speed);
            let least = self.spacing.as_ref().map_or(needs.total().max(0.1), |old| old.headway);
            self.spacing.get_or_insert(Spacing::new(wanted)).headway = found.min(wanted).max(least);
        }
        if let Some(spacing) = &mut self.spacing {
            let surplus = (found - spacing.headway) * speed;
            spacing.advance(situation.dt, wanted, speed, surplus, self.grant.followers);
        }
    }

    fn desired_gap(&self) -> f64 {
        self.settings.standstill_gap + self.headway() * self.ego.speed()
    }

    fn headway(&self) -> f64 {
        self.spacing.as_ref().map_or(self.grant.lowest.headway, |spacing| spacing.headway)
    }

    /// The cruise speed, and a little more for a follower that has its predecessor to catch.
    fn top_speed(&self, situation: &Situation) -> f64 {
        let bearing = situation.report.and_then(|report| report.bearing);
        let chasing = match self.front.kind {
            TargetKind::Predecessor | TargetKind::Unknown => self.grant.predecessor.is_some(),
            TargetKind::Foreign => false,
            TargetKind::None => {
                let far = self.desired_gap() + self.settings.vehicle_length;
                situation.row.level > 0 && bearing.is_some_and(|bearing| bearing.distance > far)
            }
        };
        self.settings.cruise_speed * (1.0 + if chasing { self.settings.catch_up } else { 0.0 })
    }

    /// The command within the level's bounds, before the guard has its say.
    fn comfort_command(&mut self, situation: &Situation) -> (ControlMode, f64) {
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
        if let Some(following) = self.following(situation).filter(|command| *command < wanted) {
            wanted = following;
            let cooperative = situation.cooperation.is_ok();
            mode = if cooperative { ControlMode::Cooperative } else { ControlMode::Acc };
        }
        if let Some(FeedForward { command, acceleration }) = situation.feed_forward() {
            // Holding back a change that the predecessor makes would amplify it.
            jerk += (command - acceleration).abs() / self.settings.lag_ahead().max(0.1);
        }
        if situation.fault.is_some() {
            mode = ControlMode::Stopping;
            wanted = wanted.min(-self.stop_braking());
        }
        self.holding = self.should_hold(situation, top_speed.min(ceiling.unwrap_or(top_speed)));
        if self.holding {
            mode = if situation.fault.is_some() { mode } else { ControlMode::Standing };
            wanted = -HOLD_BRAKING;
        }

        let change = wanted - self.comfort;
        let beyond = (change.abs() - COMFORT_STEP).max(0.0) * lag_share(dt, 0.1);
        let most = jerk * dt + if situation.fault.is_some() { 0.0 } else { beyond };
        let mut command = self.comfort + change.clamp(-most, most);
        if situation.fault.is_some() && !self.holding {
            // Blind, the vehicle at least brakes as hard as its predecessor says it does.
            let heard = situation.report.and_then(|report| report.feed_forward);
            command = command.min(heard.map_or(0.0, |heard| heard.command)).min(0.0);
        }
        // The stack shapes its own speed, and is not smoothed a second time.
        let hardest = row.min_acceleration.max(-self.settings.max_braking);
        self.comfort = command.min(by_stack + 0.5).clamp(hardest, row.max_acceleration);
        (mode, self.comfort.min(by_stack).max(hardest))
    }

    /// The command that keeps the gap.
    fn following(&self, situation: &Situation) -> Option<f64> {
        let (ahead, spacing) = (situation.ahead?, self.spacing.as_ref()?);
        let mut motion = ahead.motion;
        if let Some(heard) = situation.feed_forward() {
            motion.acceleration = heard.acceleration;
        }
        // A vehicle that is about to stand will not go on slowing.
        motion.acceleration = motion.acceleration.max(-motion.speed.max(0.0) / 0.5);
        let acceleration = self.ego.actuator();
        let own = Kinematics { position: 0.0, speed: self.ego.speed(), acceleration };
        let jerk = spacing.jerk(ahead.gap - self.desired_gap(), own, motion);
        let period = situation.dt.max(Self::PERIOD.as_secs_f64());
        Some(acceleration + jerk * period / lag_share(period, self.settings.actuator_lag))
    }

    /// Whether to stand. Stopping and starting have different thresholds, or noise would creep.
    fn should_hold(&self, situation: &Situation, top_speed: f64) -> bool {
        let unit = self.settings.standstill_gap;
        let slow = self.holding || self.ego.speed() < 0.15 * unit.min(2.0);
        if situation.fault.is_some() || top_speed <= 0.0 {
            return slow && self.ego.speed() < 1.0 && self.odometry.fault(situation.now).is_none();
        }
        situation.ahead.is_some_and(|Ahead { gap, motion, .. }| {
            let room = gap - unit + 0.5 * motion.speed;
            let noise = 4.0 * self.settings.range_noise;
            slow && self.ego.speed() < 1.0
                && room < 0.2 * unit + f64::from(self.holding) * (0.1 * unit + noise)
        })
    }

    fn threat(&self, ahead: Ahead, situation: &Situation) -> Threat {
        let Ahead { gap, mut motion, has_rate } = ahead;
        if let Some(heard) = situation.feed_forward() {
            motion.acceleration = motion.acceleration.min(heard.acceleration);
        }
        let granted_headway = self.spacing.as_ref().map_or(f64::INFINITY, |plan| plan.granted);
        Threat { gap, motion, has_rate, granted_headway }
    }

    /// The integral of the acceleration. A vehicle that tracks it with a lag moves just as one
    /// that takes the acceleration with that lag.
    fn speed_command(&mut self, situation: &Situation) -> f64 {
        if !self.ego.is_known() && self.speed.is_none() {
            return 0.0;
        }
        let (measured, settling, dt) = (self.ego.speed(), self.settling_speed(), situation.dt);
        let mut speed = self.speed.unwrap_or(measured) + self.acceleration * dt;
        if self.odometry.fault(situation.now).is_none() {
            // Stay with the vehicle, so that nothing winds up while it is blocked or overruled.
            speed += (settling - speed) * lag_share(dt, 3.0);
            let slack = 1.0 + 0.05 * measured;
            speed = speed.clamp(settling.min(measured) - slack, settling.max(measured) + slack);
        }
        // Only a vehicle that is already faster is told a speed above its top speed.
        let top_speed = self.top_speed(situation).max(self.speed.unwrap_or(measured));
        let ceiling = self.stack.ceiling(situation.now).unwrap_or(f64::INFINITY);
        let speed = if self.holding { 0.0 } else { speed.min(top_speed).min(ceiling).max(0.0) };
        self.speed = Some(speed);
        speed
    }

    fn status(&self, mode: ControlMode, situation: &Situation) -> ControllerStatus {
        let follows = self.grant.predecessor.is_some();
        let limit_reason = match (situation.fault, self.front.kind) {
            (Some(_), _) => Reason::ControllerFault,
            (_, TargetKind::Foreign) if follows => Reason::ForeignTarget,
            _ => Reason::None,
        };
        let cause = match situation.cooperation.err().unwrap_or_default() {
            cause if situation.fault.is_some() => cause,
            _ if self.settings.cruise_speed == 0.0 => ControlCause::ZeroCruiseSpeed,
            ControlCause::None if self.front.feed.fault(situation.now).is_some() => {
                ControlCause::LeadingBlind
            }
            cause => cause,
        };
        let least_headway = situation.ahead.map_or(0.0, |ahead| {
            let perception = self.guard.perception(ahead.has_rate);
            perception.needs(&self.settings, self.ego.speed()).total().max(0.0)
        });
        ControllerStatus {
            header: Header { stamp: situation.now, frame_id: String::new() },
            limit_reason,
            mode,
            cause,
            target: self.front.kind,
            level: situation.row.level,
            predecessor: self.grant.predecessor.unwrap_or(0),
            headway: self.headway(),
            least_headway,
            gap: situation.ahead.map_or(f64::INFINITY, |ahead| ahead.gap),
            desired_gap: self.desired_gap(),
        }
    }
}
