//! Where the vehicle that is being followed has driven, in the frame of the dead reckoning.

use std::collections::VecDeque;

use super::way::{MAX_LEGS, Way};
use crate::platoon::ControllerSettings;
use crate::platoon::plane::{Placement, Point};

/// By how much of its distance from its neighbours' chord a corner is moved outwards.
const BULGE: f64 = 0.4;

#[derive(Clone, Debug)]
pub(super) struct Trail {
    /// The track that lays it.
    pub owner: u32,
    points: VecDeque<Point>,
    /// Where that vehicle was seen last.
    tip: Point,
    /// The sightings since the last point: the first, their sum and their number.
    pending: (Point, Point, f64),
    spacing: f64,
}

impl Trail {
    /// Nobody saw how the vehicle came to `tip`, so the trail starts as the way it was found on.
    pub fn new(
        owner: u32,
        tip: Point,
        way: &Way,
        own: &Placement,
        settings: &ControllerSettings,
    ) -> Self {
        let corridor = settings.corridor_width;
        let spacing = (settings.vehicle_length / 2.0).clamp(corridor / 2.0, corridor);
        let end = way.foot(own.inner(tip));
        let count = ((end.station / spacing).round() as usize).clamp(1, MAX_LEGS / 2);
        let offset = if end.offset.is_finite() { end.offset } else { 0.0 };
        let points = (0..count).map(|index| {
            let share = index as f64 / count as f64;
            own.outer(way.point(share * end.station, share * share * offset))
        });
        Self { owner, points: points.collect(), tip, pending: (tip, tip, 1.0), spacing }
    }

    /// Each point is the mean of several sightings: a line that zigzags would be too long.
    pub fn extend(&mut self, tip: Point) {
        self.tip = tip;
        let (first, sum, count) = self.pending;
        if (tip - first).length() < self.spacing {
            self.pending = (first, sum + tip, count + 1.0);
        } else {
            self.pending = (tip, tip, 1.0);
            self.push(sum * count.recip());
        }
        self.take_back_to(tip);
    }

    /// So would a line that doubles back, as it does to a ghost or to a vehicle that reverses.
    fn take_back_to(&mut self, end: Point) {
        while let (Some(last), Some(before)) = (self.points.back(), self.points.iter().nth_back(1))
            && (end - *last).dot((*last - *before).direction()) < self.spacing / 4.0
        {
            self.points.pop_back();
        }
    }

    fn push(&mut self, new: Point) {
        self.take_back_to(new);
        if let [.., before, last] = self.points.make_contiguous() {
            // Means and chords lie inside a bend, and down a convoy that would add up.
            *last = *last + across(*before, *last, new) * BULGE;
        }
        self.points.push_back(new);
        if self.points.len() + 1 >= MAX_LEGS {
            self.points.pop_front();
        }
    }

    /// The trail as a way that goes on for `beyond`, unless the vehicle has left it.
    pub fn way(&mut self, own: &Placement, beyond: f64, corridor: f64) -> Option<Way> {
        while self.points.get(1).is_some_and(|next| {
            let next = own.inner(*next);
            next.x < 0.0 && next.length() < 2.0 * (self.spacing + corridor)
        }) {
            self.points.pop_front();
        }
        let end = self.tip + self.heading() * beyond;
        let points = self.points().chain([end]).map(|point| own.inner(point));
        Way::through(points, 0.0).filter(|way| way.is_taken(corridor))
    }

    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.points.iter().copied().chain([self.tip])
    }

    /// The direction in which the vehicle was last seen to go.
    pub fn heading(&self) -> Point {
        // Over a shorter way, noise would turn it.
        let mut earlier = self.points.iter().rev().copied();
        let mut chord_to = |end: Point| {
            let start = earlier.find(|it| (end - *it).length() >= 1.5 * self.spacing)?;
            Some((start, end - start))
        };
        let Some((middle, last)) = chord_to(self.tip) else {
            return self.points.front().map_or(Point::FORWARD, |it| (self.tip - *it).direction());
        };
        // In a bend, a chord trails the heading at its end.
        let turn = chord_to(middle).map_or(0.0, |(_, before)| {
            let share = last.length() / (last.length() + before.length());
            (before.cross(last).atan2(before.dot(last)) * share).clamp(-0.4, 0.4)
        });
        Placement::new(Point::ORIGIN, turn).turn(last.direction())
    }
}

/// From the line through `start` and `end` to `point`.
fn across(start: Point, point: Point, end: Point) -> Point {
    let along = (end - start).direction();
    along.left() * along.cross(point - start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_order_of_sightings_along_a_line_makes_it_longer_than_the_line() {
        let settings = ControllerSettings::default();
        let way = Way::arc(0.0, 0.0, 100.0, 1.0);
        let places = [4.0, 7.5, 9.0, 9.9, 10.0, 10.6, 12.5, 16.0];
        for order in 0..places.len().pow(5) {
            let mut trail = Trail::new(1, Point::new(10.0, 0.0), &way, &Placement::SAME, &settings);
            for digit in 0..5 {
                let x = places[order / places.len().pow(digit) % places.len()];
                trail.extend(Point::new(x, 0.0));
                let length = Way::through(trail.points(), 0.0).unwrap().length();
                assert!((length - x).abs() < 1e-9, "{length} m to {x}: {trail:?}");
            }
        }
    }
}
