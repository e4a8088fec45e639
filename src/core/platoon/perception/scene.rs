//! Chooses the way ahead for a sensor that sees the plane, and finds the echoes on it.
//!
//! In order of trust, the way is the stack's path, the trail of the vehicle being followed, or the
//! arc being driven and the line of a wall beside it.

use super::frames::{Frames, plain};
use super::reading::{Echo, Place};
use super::reckoning::Reckoning;
use super::route::Route;
use super::survey::{Survey, certain_distance};
use super::track::Track;
use super::trail::Trail;
use super::way::Way;
use crate::msg::{Odometry, Path};
use crate::platoon::plane::{Placement, Point, wrapped};
use crate::platoon::{ControllerSettings, Motion};
use crate::protocol::Instant;

/// No vehicle turns faster, in rad/s.
const MAX_YAW_RATE: f64 = 20.0;

/// The echoes of one frame, and the ways that they were looked for on, the most trusted first.
pub(super) struct Look {
    pub echoes: Vec<Echo>,
    ways: Vec<Way>,
    own: Placement,
}

impl Look {
    /// Takes in those of a less trusted way's `echoes` that are new.
    fn add(&mut self, echoes: Vec<Echo>, way: Way, corridor: f64) {
        for echo in echoes {
            let is_known = |known: &Echo| {
                let places = known.place.zip(echo.place);
                let apart = places.map_or(f64::INFINITY, |(a, b)| (a.point - b.point).length());
                // A way that takes a detour to a thing must not hide one that leads straight to it.
                let nearer_by = known.range - echo.range;
                apart <= corridor / 2.0 && nearer_by <= corridor
                    || apart <= 2.0 * corridor && nearer_by.abs() <= corridor / 2.0
            };
            if !self.echoes.iter().any(is_known) {
                self.echoes.push(echo);
            }
        }
        self.ways.push(way);
    }

    pub fn is_off_way(&self, place: &Place, corridor: f64) -> bool {
        let point = self.own.inner(place.point);
        self.ways.iter().all(|way| way.foot(point).offset.abs() > 0.75 * corridor)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scene {
    pub frames: Frames,
    pub reckoning: Reckoning,
    pub trail: Option<Trail>,
    route: Route,
    /// The frames of the newest odometry, and its time and pose.
    pub fixed_frame: String,
    pub moving_frame: String,
    pub pose: Option<(Instant, Point, f64)>,
}

impl Scene {
    pub fn handle_odometry(
        &mut self,
        stamp: Instant,
        odometry: &Odometry,
        motion: Option<&Motion>,
        speed: f64,
    ) {
        let pose = motion.map(|motion| (stamp, Point::new(motion.x, motion.y), motion.heading));
        let mut yaw_rate = odometry.twist.angular.z;
        if let (Some(last), Some(new), 0.0) = (self.pose, pose, yaw_rate) {
            // A source that leaves the yaw rate out still turns its pose.
            yaw_rate = wrapped(new.2 - last.2) / stamp.seconds_since(last.0);
        }
        let yaw_rate = if yaw_rate.abs() <= MAX_YAW_RATE { yaw_rate } else { 0.0 };
        self.reckoning.handle(stamp, speed, yaw_rate);
        self.pose = pose;
        self.fixed_frame.clone_from(&odometry.header.frame_id);
        // Some sources name the fixed frame twice, for a twist in it.
        let child = &odometry.child_frame_id;
        self.moving_frame.replace_range(.., if *child == self.fixed_frame { "" } else { child });
    }

    pub fn handle_path(&mut self, stamp: Instant, path: &Path, settings: &ControllerSettings) {
        let frame = plain(&path.header.frame_id);
        self.route =
            if [&settings.base_frame, &self.moving_frame].iter().any(|it| plain(it) == frame) {
                let own = self.reckoning.at(stamp);
                Route::new(path, None, |point| own.outer(point), settings)
            } else {
                Route::new(path, Some(frame.into()), |point| point, settings)
            };
    }

    /// `owner` is the track that lays the trail, if it still exists.
    pub fn look(&mut self, stamp: Instant, survey: &Survey, owner: Option<&Track>) -> Look {
        let (settings, own) = (survey.settings, survey.own);
        let corridor = settings.corridor_width;
        let mut look = Look { echoes: Vec::new(), ways: Vec::new(), own };
        let unseen = owner.map_or(0.0, |it| it.at(stamp).position - it.last_seen().position);
        let beyond = corridor + settings.deepest_reflection() + 1.5 * unseen.max(0.0);
        match self.trail.as_mut().and_then(|trail| trail.way(&own, beyond, corridor)) {
            Some(way) => (look.echoes, look.ways) = (survey.along(&way), vec![way]),
            None => self.trail = None,
        }

        // A vehicle that is leaving the trail must also see where it is going instead.
        // So must one that has missed frames: carried on for far, a trail's heading is too noisy.
        let keeps_to_trail = owner.is_some_and(|track| track.is_fresh(stamp, settings))
            && look.ways.first().is_some_and(|way| way.is_taken(0.375 * corridor));
        let length = survey.reach + survey.mounting.front;
        let planned = self.planned_way(&own, length, settings);
        if let Some(mut way) = planned {
            look.add(survey.along_guess(&mut way), way, corridor);
        } else if !keeps_to_trail {
            let (curvature, doubt) = self.reckoning.curvature(settings.vehicle_length);
            let mut arc = Way::arc(curvature, doubt, length, corridor / 50.0);
            let echoes = survey.along_guess(&mut arc);
            if let Some(mut way) = survey.beside_wall(&arc) {
                look.add(survey.along_guess(&mut way), way, corridor);
            }
            look.add(echoes, arc, corridor);
            // A robot that weaves has no arc to speak of, and may go straight on at any moment.
            let near = survey.mounting.front + certain_distance(survey.speed, settings);
            if doubt * near * near > corridor / 8.0 {
                let mut straight = Way::arc(0.0, 0.0, length, corridor);
                look.add(survey.along_guess(&mut straight), straight, corridor);
            }
        }
        look
    }

    fn planned_way(
        &self,
        own: &Placement,
        length: f64,
        settings: &ControllerSettings,
    ) -> Option<Way> {
        let Some(frame) = &self.route.frame else {
            return self.route.way(|point| own.inner(point), length, settings);
        };
        let by_odometry = self.pose.zip(self.frames.find(frame, &self.fixed_frame));
        if let Some(((time, position, heading), path_frame)) = by_odometry {
            // The pose is of another moment than the frame, and the dead reckoning joins the two.
            let (pose, then) = (Placement::new(position, heading), self.reckoning.at(time));
            let seen = |point| own.inner(then.outer(pose.inner(path_frame.outer(point))));
            return self.route.way(seen, length, settings);
        }
        let path_frame = self.frames.find(frame, &settings.base_frame)?;
        self.route.way(|point| path_frame.outer(point), length, settings)
    }

    /// Lets `track`, which this frame showed, lay the trail.
    pub fn lay_trail(&mut self, track: &Track, look: &Look, settings: &ControllerSettings) {
        let Some(Place { point, .. }) = track.place else { return };
        match &mut self.trail {
            Some(trail) if trail.owner == track.id => trail.extend(point),
            trail => {
                let miss = |way: &&Way| way.foot(look.own.inner(point)).offset.abs();
                let way = look.ways.iter().min_by(|a, b| miss(a).total_cmp(&miss(b)));
                *trail = way.map(|way| Trail::new(track.id, point, way, &look.own, settings));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ranges that are kept, where two ways lead to one point.
    fn ranges(trusted: f64, other: f64) -> Vec<f64> {
        let place = Some(Place { point: Point::new(10.0, 0.0), at_edge: false });
        let own = Placement::new(Point::new(0.0, 0.0), 0.0);
        let mut look = Look { echoes: Vec::new(), ways: Vec::new(), own };
        for range in [trusted, other] {
            let echo = Echo { range, rate: None, weight: 1.0, place };
            look.add(vec![echo], Way::arc(0.0, 0.0, 30.0, 1.0), 2.0);
        }
        look.echoes.iter().map(|echo| echo.range).collect()
    }

    #[test]
    fn a_thing_counts_once_unless_the_trusted_way_takes_a_detour_to_it() {
        assert_eq!(ranges(11.0, 10.0), [11.0]);
        assert_eq!(ranges(10.0, 15.0), [10.0]);
        assert_eq!(ranges(15.0, 10.0), [15.0, 10.0]);
    }
}
