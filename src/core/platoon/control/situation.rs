//! What one step knows.

use super::Controller;
use super::absence::Clues;
use super::alarm::Alarm;
use super::grant::Row;
use super::guard::{Sighting, Threat};
use super::peers::{FeedForward, Report};
use crate::msg::{ControlCause, TargetKind};
use crate::platoon::feed::Fault;
use crate::platoon::kinematics::Kinematics;
use crate::platoon::perception::{Track, longest_dropout};
use crate::protocol::Instant;

/// What the vehicle follows at this step.
#[derive(Clone, Copy)]
pub(super) struct Ahead {
    pub threat: Threat,
    pub speed_deviation: f64,
    /// The most that its acceleration can be, noise allowed for.
    pub surest_acceleration: f64,
    pub is_in_view: bool,
}

impl Ahead {
    pub fn gap(&self) -> f64 {
        self.threat.motion.position
    }
}

/// What one step knows.
pub(super) struct Situation {
    pub now: Instant,
    pub dt: f64,
    pub row: Row,
    /// Why the vehicle must stop.
    pub fault: Option<ControlCause>,
    /// The level's row if the vehicle may follow by it; otherwise why not.
    pub cooperation: Result<Row, ControlCause>,
    pub ahead: Option<Ahead>,
    /// Hypotheses that are not disproved: what the target hides, and what is seen behind a target
    /// that is no longer seen itself.
    pub others: [Option<Threat>; 2],
    pub report: Option<Report>,
    pub alarm: Option<Alarm>,
    /// Whether the predecessor's commands count: at an agreed level, and after it while the gap is
    /// still that level's.
    pub heeds_radio: bool,
}

impl Situation {
    pub fn feed_forward(&self) -> Option<FeedForward> {
        self.report?.feed_forward.filter(|_| self.heeds_radio)
    }
}

impl Controller {
    pub(super) fn observe(&mut self, now: Instant, dt: f64) -> Situation {
        let report = self.peers.report(now, dt, &self.grant, &self.known);
        self.choose_target(now, dt, report.as_ref());
        self.update_brakes(now);
        let alarm = self.peers.alarm(now, &self.grant, &self.known);

        let own = self.ego.at(now);
        let targets = || self.perception.targets(own, &self.known);
        let find = |id: Option<u32>| targets().find(|track| Some(track.id) == id);
        let vouching = report.as_ref().filter(|_| self.front.kind == TargetKind::Predecessor);
        let target = find(self.front.target);
        let seen = target.map(|track| Ahead {
            threat: self.threat(now, track, vouching),
            speed_deviation: track.speed_deviation(),
            surest_acceleration: track.surest_acceleration(),
            is_in_view: self.perception.sees(track),
        });
        let reckoned = self.absence.around_bend().map(|motion| {
            let motion = motion.from(own.position);
            let threat = Threat {
                motion,
                last_seen: None,
                last_borne_out: None,
                promises: [None; 2],
                has_rate: true,
                is_doubtful: true,
                is_startling: false,
            };
            Ahead { threat, speed_deviation: 0.0, surest_acceleration: 0.0, is_in_view: false }
        });
        let hidden = find(self.front.displaced).map(|track| {
            let threat = self.threat(now, track, None);
            // That it is not seen behind the target says nothing about it.
            match track.brakes() {
                true => threat,
                false => Threat { last_seen: None, last_borne_out: None, ..threat },
            }
        });
        let behind = nearest(now, targets().filter(|track| self.perception.sees(track)))
            .filter(|track| Some(track.id) != self.front.target)
            .map(|track| self.threat(now, track, None));

        let fault = self.fault(now);
        let level = self.grant.cooperative(now);
        let cooperation = match (fault, self.front.kind) {
            (Some(cause), _) => Err(cause),
            _ if self.grant.predecessor.is_none() => level.and(Err(ControlCause::None)),
            _ if reckoned.is_some() => Err(ControlCause::AroundBend),
            (_, TargetKind::Predecessor) => level,
            (_, TargetKind::Foreign) => Err(ControlCause::ForeignTarget),
            (_, TargetKind::None) => level.and(Err(ControlCause::NoTarget)),
            _ => level.and(Err(ControlCause::UnconfirmedTarget)),
        };
        let (row, ahead) = (level.unwrap_or(self.grant.lowest), seen.or(reckoned));
        let is_in_platoon = self.front.kind == TargetKind::Predecessor && target.is_some();
        let alarm = alarm.filter(|_| is_in_platoon && !self.hard_bounds);
        let is_recent = report.is_some_and(|it| {
            now.seconds_since(it.stamp) <= self.known.fallback_time(self.grant.round_length)
        });
        let is_close = alarm.is_some() || self.trust.promises(now)[0].is_some();
        let heeds_radio = cooperation.is_ok() || is_in_platoon && is_recent && is_close;
        Situation {
            now,
            dt,
            row,
            fault,
            cooperation,
            ahead,
            others: [hidden, behind],
            report,
            alarm,
            heeds_radio,
        }
    }

    fn choose_target(&mut self, now: Instant, dt: f64, report: Option<&Report>) {
        let trails = self.trails();
        let Self { known: settings, ego, grant, front, perception, absence, .. } = self;
        let own = ego.at(now);
        let target = nearest(now, perception.targets(own, settings));
        let last = perception.targets(own, settings).find(|track| Some(track.id) == front.target);
        front.follow(now, target, last, settings);
        if perception.feed.fault(now).is_none() && ego.is_known() {
            let usual = settings.standstill_gap + self.lowest_headway * own.speed;
            let near = (1.5 * usual + settings.vehicle_length).min(0.8 * perception.reach);
            let clues = Clues {
                dt,
                own,
                near: grant.predecessor.map(|_| near),
                report,
                curvature: perception.curvature(settings),
                trail_turn: perception.trail_turn(now),
            };
            let seen = target.map(|track| (track.at(now), front.kind != TargetKind::Foreign));
            absence.update(seen, &clues, settings);
            if let (Some(track), Some(report)) = (target, report)
                && perception.sees(track)
            {
                let gap = track.at(now).position - own.position;
                front.identify(dt, (track, gap), report, absence.curving, settings);
            }
        }
        perception.guide = front.guide(trails);
    }

    /// `report` is what the vehicle on that track says of itself.
    fn threat(&self, now: Instant, track: &Track, report: Option<&Report>) -> Threat {
        let here = self.ego.at(now).position;
        let sighting = |(motion, stamp): (Kinematics, Instant)| Sighting {
            motion: motion.from(here),
            age: now.seconds_since(stamp).max(0.0),
            vouched: report.and_then(|it| self.vouched(it, motion.speed, stamp)).unwrap_or(0.0),
            is_overdue: stamp == track.seen && track.is_overdue(now),
        };
        let patience = longest_dropout(&self.known) + self.known.sensor_latency;
        let is_expected = track.missed_for(now) <= patience || track.brakes();
        Threat {
            motion: track.at(now).from(here),
            last_seen: is_expected.then(|| sighting((track.last_seen(), track.seen))),
            last_borne_out: track.last_borne_out().filter(|_| is_expected).map(sighting),
            // Nothing beyond the target can be reached before it.
            promises: self.trust.promises(now),
            has_rate: track.has_rate,
            is_doubtful: self.perception.is_doubtful(track),
            is_startling: track.is_startling && self.perception.sees(track),
        }
    }

    /// How far a report shows a stopping point to have moved on since it was `seen` at that `speed`.
    fn vouched(&self, report: &Report, speed: f64, seen: Instant) -> Option<f64> {
        let FeedForward { command, acceleration, .. } = report.feed_forward?;
        let unbraked = 1.0 + command.min(acceleration).min(0.0) / self.known.braking_ahead();
        // Within a period the sensor needs no help.
        let time = report.stamp.seconds_since(seen) - self.known.sensor_period;
        Some(speed.min(report.speed).max(0.0) * unbraked.max(0.0) * time.max(0.0))
    }

    fn fault(&self, now: Instant) -> Option<ControlCause> {
        use ControlCause::*;
        let odometry = self.odometry.fault(now).map(|fault| match fault {
            Fault::Absent => NoOdometry,
            Fault::Stale => StaleOdometry,
            Fault::Invalid | Fault::Oversized => InvalidOdometry,
            Fault::Clock => OdometryClock,
        });
        let may_lack_sensor = self.grant.leads() && !self.settings.require_front_sensor;
        let sensor = self.perception.feed.fault(now).and_then(|fault| match fault {
            Fault::Absent => (!may_lack_sensor).then_some(NoSensor),
            Fault::Stale => Some(StaleSensor),
            Fault::Invalid => Some(InvalidSensor),
            Fault::Oversized => Some(OversizedSensor),
            Fault::Clock => Some(SensorClock),
        });
        let stack = self.stack.fault(now).and_then(|fault| match fault {
            Fault::Absent => self.settings.require_cmd_vel_in.then_some(NoCmdVelIn),
            Fault::Invalid | Fault::Oversized => Some(InvalidCmdVelIn),
            Fault::Stale | Fault::Clock => Some(StaleCmdVelIn),
        });
        let twist = self.distrusts_twist.then_some(TwistMismatch);
        let stack = stack.or(self.pursuit.lacks_trail.then_some(NoTrail));
        odometry.or(twist).or(sensor).or(self.absence.is_lost().then_some(TargetLost)).or(stack)
    }
}

fn nearest<'a>(now: Instant, tracks: impl Iterator<Item = &'a Track>) -> Option<&'a Track> {
    let position = |track: &Track| track.at(now).position;
    tracks.min_by(|a, b| position(a).total_cmp(&position(b)))
}
