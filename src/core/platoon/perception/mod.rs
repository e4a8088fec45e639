//! Seeing the vehicle ahead: readings in, and out come the targets, their motion and how sure they
//! are. docs/perception.md has the method.

mod filter;
mod frames;
mod gate;
mod mounting;
mod reading;
mod reckoning;
mod route;
mod scene;
mod survey;
mod sweep;
mod timing;
mod track;
mod tracker;
mod trail;
mod trail_ahead;
mod wall;
mod way;

pub(super) use filter::Filter;
#[cfg(feature = "desk")]
pub(crate) use frames::Frames;
pub(super) use timing::Timing;
pub(super) use track::Track;
pub(super) use tracker::{confirmation_time, longest_dropout};

use self::mounting::Mounting;
use self::reading::{Reading, Sight};
use self::scene::Scene;
use self::survey::{Survey, certain_distance};
use self::sweep::Sweep;
use self::tracker::Tracker;
use super::feed::Feed;
use super::kinematics::Kinematics;
use super::{ControllerSettings, FrontSensor, Motion};
use crate::msg::{
    DetectedObjects, FrontTarget, Header, LaserScan, Odometry, Path, Range, TfMessage,
};
use crate::protocol::Instant;

/// A car in the next lane is on a wrongly guessed way for less than this, in s.
const PROBATION: f64 = 2.0;

/// A message of any front sensor.
#[derive(Clone, Copy)]
pub(super) enum Input<'a> {
    Target(&'a FrontTarget),
    Objects(&'a DetectedObjects),
    Range(&'a Range),
    Scan(&'a LaserScan),
}

impl Input<'_> {
    pub fn source(&self) -> (FrontSensor, &Header) {
        match self {
            Self::Target(message) => (FrontSensor::Target, &message.header),
            Self::Objects(message) => (FrontSensor::Objects, &message.header),
            Self::Range(message) => (FrontSensor::Range, &message.header),
            Self::Scan(message) => (FrontSensor::Scan, &message.header),
        }
    }
}

/// What the controller has learnt of the front sensor in use.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SensorStatus {
    /// Its topic.
    pub source: FrontSensor,
    /// The time between its readings that the margins allow for, in s.
    pub period: f64,
    /// The age at which they arrive, likewise.
    pub latency: f64,
    /// The age at which they are stale, in s.
    pub timeout: f64,
    /// Its frame, if neither tf nor a parameter says how that is mounted. It is then taken to look
    /// straight ahead.
    pub unplaced_frame: Option<String>,
}

/// Which target lays the trail.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Guide {
    #[default]
    Nobody,
    /// This track, once it moves: it may be the predecessor.
    Likely(u32),
    Predecessor(u32),
}

#[derive(Clone, Debug)]
pub(super) struct Perception {
    pub feed: Feed,
    pub timing: Timing,
    pub reach: f64,
    pub guide: Guide,
    source: Option<(FrontSensor, Mounting)>,
    frame: String,
    scene: Scene,
    tracker: Tracker,
}

impl Perception {
    pub fn new(settings: &ControllerSettings) -> Self {
        Self {
            feed: Feed::new(settings.sensor_timeout),
            timing: Timing::default(),
            reach: settings.sensor_range,
            guide: Guide::Nobody,
            source: None,
            frame: String::new(),
            scene: Scene::default(),
            tracker: Tracker::default(),
        }
    }

    pub fn handle_tf(&mut self, message: &TfMessage) {
        self.scene.frames.handle(message);
    }

    pub fn handle_path(&mut self, stamp: Instant, path: &Path, settings: &ControllerSettings) {
        self.scene.handle_path(stamp, path, settings);
    }

    pub fn handle_odometry(
        &mut self,
        stamp: Instant,
        odometry: &Odometry,
        motion: Option<&Motion>,
        speed: f64,
    ) {
        self.scene.handle_odometry(stamp, odometry, motion, speed);
    }

    /// `own` gives this vehicle's motion at a time, once that is known. `declared` are the settings
    /// as given, and `known` those with the sensor's real timing.
    pub fn handle(
        &mut self,
        (now, stamp): (Instant, Instant),
        input: Input,
        own: impl Fn(Instant) -> Option<Kinematics>,
        (declared, known): (&ControllerSettings, &ControllerSettings),
    ) {
        let (source, header) = input.source();
        if !self.listens_to(now, source, declared.front_sensor) {
            return;
        }
        let Scene { frames, moving_frame, .. } = &self.scene;
        let mounting = Mounting::of(input, moving_frame, frames, declared);
        let (mut measured, mut claimed_period) = (stamp, None);
        let reading = match input {
            Input::Target(target) => Reading::of_target(target, declared),
            Input::Range(range) => Reading::of_range(range, &mounting, declared),
            Input::Objects(list) => {
                let speed = own(stamp).map_or(0.0, |own| own.speed);
                Reading::of_objects(list, speed, &mounting, declared)
            }
            Input::Scan(scan) => {
                let sweep = Sweep::of(scan, (now, stamp), &mounting, &self.scene.reckoning);
                (measured, claimed_period) = (sweep.time, Some(scan.scan_time.into()));
                Reading::of_scan(scan, &sweep, &mounting, declared)
            }
        };
        if reading.is_ok() {
            self.adopt(source, mounting, &header.frame_id);
            self.timing.observe(now, measured, claimed_period);
            self.feed.timeout = self.timing.timeout(declared);
        }
        // A track is over the ground, so it can start only once this vehicle's speed is known.
        if self.feed.accept(now, measured, reading.as_ref().err().copied())
            && let (Ok(reading), Some(own)) = (reading, own(measured))
        {
            self.track(measured, reading, &mounting, own, known);
        }
    }

    fn listens_to(&self, now: Instant, source: FrontSensor, chosen: FrontSensor) -> bool {
        match (chosen, self.source) {
            (FrontSensor::Auto, Some((present, _))) => {
                source.rank() <= present.rank() || self.feed.fault(now).is_some()
            }
            _ => chosen == FrontSensor::Auto || source == chosen,
        }
    }

    fn adopt(&mut self, source: FrontSensor, mounting: Mounting, frame: &str) {
        match self.source.replace((source, mounting)) {
            Some((last, _)) if last != source => self.timing = Timing::default(),
            // What was seen before tf came may have been behind the vehicle.
            Some((_, last)) if last.is_known != mounting.is_known => self.forget_targets(),
            _ => {}
        }
        if self.frame != frame {
            self.frame = frame.chars().take(256).collect();
        }
    }

    fn track(
        &mut self,
        stamp: Instant,
        reading: Reading,
        mounting: &Mounting,
        own: Kinematics,
        settings: &ControllerSettings,
    ) {
        self.reach = reading.reach;
        let spots = match reading.sight {
            Sight::Plane(spots) => spots,
            Sight::Line(echo) => {
                self.scene.trail = None;
                return self.tracker.handle(stamp, echo.as_slice(), own, |_| false, settings);
            }
        };
        let (place, speed, reach) = (self.scene.reckoning.at(stamp), own.speed, self.reach);
        let survey = Survey { spots: &spots, mounting, own: place, speed, reach, settings };
        let owner = self.scene.trail.as_ref().map(|trail| trail.owner);
        let laying = self.tracker.targets().find(|track| Some(track.id) == owner);
        let look = self.scene.look(stamp, &survey, laying);
        // A vehicle is at the edge of its own trail only where noise has bent that.
        let leading = owner.filter(|_| self.scene.trail.is_some());
        let has_left = |track: &Track| {
            track.place.is_some_and(|place| look.is_off_way(&place, settings.corridor_width))
                || track.keeps_to_edge && !track.stands() && leading != Some(track.id)
        };
        self.tracker.handle(stamp, &look.echoes, own, has_left, settings);

        // What a vehicle was started close behind leads it nowhere until it moves.
        let near = own.position + 2.0 * settings.standstill_gap;
        let waits = |track: &Track| track.was_there && track.last_seen().position <= near;
        let guides = |track: &&Track| match self.guide {
            Guide::Nobody => false,
            Guide::Predecessor(id) => track.id == id,
            Guide::Likely(id) => {
                track.id == id && (owner == Some(id) || !track.stands() || waits(track))
            }
        };
        match self.tracker.targets().find(guides) {
            Some(track) if track.seen == stamp => self.scene.lay_trail(track, &look, settings),
            None if self.tracker.targets().any(|track| Some(track.id) == owner) => {
                self.scene.trail = None;
            }
            _ => {}
        }
    }

    /// The confirmed tracks. Oncoming traffic that only brushes the way is in its own lane.
    pub fn targets(
        &self,
        own: Kinematics,
        settings: &ControllerSettings,
    ) -> impl Iterator<Item = &Track> {
        let certain = own.position + certain_distance(own.speed, settings);
        self.tracker.targets().filter(move |track| {
            let last = track.last_seen();
            let oncoming = last.speed < -own.speed / 4.0 && !track.stands();
            let passes_by = last.position > certain && track.observed_for() < PROBATION / 2.0;
            !(oncoming && track.place.is_some_and(|place| place.at_edge || passes_by))
        })
    }

    /// Whether the sensor in use may measure the range rate.
    pub fn has_rate(&self) -> bool {
        self.source.is_none_or(|(source, _)| source.has_rate())
    }

    /// Whether the newest frame showed `track`.
    pub fn sees(&self, track: &Track) -> bool {
        self.tracker.sees(track)
    }

    /// Whether `track` may be beside the real way, and only seem to be on it.
    pub fn is_doubtful(&self, track: &Track) -> bool {
        let is_new = !track.was_there && track.observed_for() < PROBATION;
        // What has been followed to a stop is on the way, whoever it is.
        let may_be_parked = track.stands() && track.driven_for < PROBATION;
        track.place.is_some()
            && self.guide != Guide::Predecessor(track.id)
            && !track.brakes()
            && (is_new || may_be_parked)
    }

    /// The curvature being driven.
    pub fn curvature(&self, settings: &ControllerSettings) -> f64 {
        self.scene.reckoning.curvature(settings.vehicle_length).0
    }

    /// By how much the trail turns from this vehicle's heading to its end, in rad.
    pub fn trail_turn(&self, now: Instant) -> f64 {
        self.scene.trail.as_ref().map_or(0.0, |trail| {
            let (own, end) = (self.scene.reckoning.at(now).x_axis, trail.heading());
            own.cross(end).atan2(own.dot(end))
        })
    }

    pub fn status(&self, known: &ControllerSettings) -> Option<SensorStatus> {
        let (source, mounting) = self.source?;
        let is_placed = mounting.is_known || source == FrontSensor::Target;
        Some(SensorStatus {
            source,
            period: known.sensor_period,
            latency: known.sensor_latency,
            timeout: self.feed.timeout,
            unplaced_frame: (!is_placed).then(|| self.frame.clone()),
        })
    }

    /// Odometry that makes no sense moves every target, which looks like a second reflection.
    pub fn doubt_reflections(&mut self) {
        self.tracker.doubt_reflections();
    }

    /// Forgets what carries a time, after a jump of the clock.
    pub fn restart(&mut self) {
        self.feed.restart();
        self.forget_targets();
    }

    pub fn forget_targets(&mut self) {
        self.tracker.clear();
        self.scene.trail = None;
    }
}
