//! Finds what is on a way, among the spots of one frame.

use super::mounting::Mounting;
use super::reading::{Echo, Place, Spot};
use super::wall::{Trace, Tracer};
use super::way::{Foot, Way};
use crate::platoon::ControllerSettings;
use crate::platoon::plane::{Placement, Point};

/// The most echoes that one way gives, nearest first.
const MAX_ECHOES: usize = 3;
/// The most spots of one frame that a wall is looked for from.
const MAX_SEEDS: usize = 6;
/// A vehicle drives this long, in s, before steering has taken it out of its corridor.
const STEERING_TIME: f64 = 1.0;

/// Whatever is in the corridor within this distance of the bumper is in the way.
pub(super) fn certain_distance(speed: f64, settings: &ControllerSettings) -> f64 {
    settings.standstill_gap + settings.vehicle_length.max(speed * STEERING_TIME)
}

pub(super) struct Survey<'a> {
    pub spots: &'a [Spot],
    pub mounting: &'a Mounting,
    /// The vehicle, in the frame of the dead reckoning.
    pub own: Placement,
    pub speed: f64,
    pub reach: f64,
    pub settings: &'a ControllerSettings,
}

type Hit<'a> = (&'a Spot, Foot);

impl<'a> Survey<'a> {
    /// The echoes on a way that is known to be clear of walls.
    pub fn along(&self, way: &Way) -> Vec<Echo> {
        self.echoes(way, &self.hits(way))
    }

    /// The echoes on a way that is a guess. One that runs into a wall is bent to follow it.
    pub fn along_guess(&self, way: &mut Way) -> Vec<Echo> {
        let corridor = self.settings.corridor_width;
        let certain = self.mounting.front + certain_distance(self.speed, self.settings);
        // A wall counts only once it is close and dead ahead.
        let unavoidable = self.mounting.front + certain_distance(0.0, self.settings);
        let tracer = Tracer::new(self.spots, self.speed, self.settings);
        let (mut hits, mut tried) = (self.hits(way), f64::NEG_INFINITY);
        for _ in 0..MAX_SEEDS {
            let Some(&(seed, foot)) = hits.iter().find(|(_, foot)| foot.station > tried) else {
                break;
            };
            tried = foot.station + corridor / 2.0;
            let wall = match tracer.trace(seed, foot.direction) {
                Trace::Wall(wall) => wall,
                Trace::Nothing => continue,
                Trace::Face => {
                    // Its side could pass for the start of a wall.
                    tried += self.settings.vehicle_length;
                    continue;
                }
            };
            // If the wall is no guide, the road goes somewhere else, and nothing behind it counts.
            let mut end = wall.crossing(way);
            if let Some(guided) = end.and_then(|_| wall.guide(way, corridor, self.reach)) {
                (*way, end) = (guided, None);
                hits = self.hits(way);
            }
            let Some(line) = wall.line(corridor) else { continue };
            hits.retain(|(spot, foot)| {
                match line.foot(spot.point).offset.abs() <= tracer.roughness {
                    true => foot.station <= unavoidable && spot.point.y.abs() <= 0.4 * corridor,
                    false => foot.station <= certain || end.is_none_or(|end| foot.station < end),
                }
            });
        }
        self.echoes(way, &hits)
    }

    /// The way that the longest wall beside `arc` suggests, if it parts from the arc. It shows a
    /// bend that the vehicle has not reached.
    pub fn beside_wall(&self, arc: &Way) -> Option<Way> {
        let corridor = self.settings.corridor_width;
        let tracer = Tracer::new(self.spots, self.speed, self.settings);
        let guided = [-1.0, 1.0].into_iter().filter_map(|side| {
            let is_beside = |spot: &&Spot| {
                spot.point.x >= 0.0
                    && (corridor / 2.0..4.0 * corridor).contains(&(side * spot.point.y))
            };
            let nearness = |spot: &&Spot| spot.point.dot(spot.point);
            let seed = self
                .spots
                .iter()
                .filter(is_beside)
                .min_by(|a, b| nearness(a).total_cmp(&nearness(b)))?;
            match tracer.trace(seed, arc.foot(seed.point).direction) {
                Trace::Wall(wall) => wall.guide(arc, corridor, self.reach),
                _ => None,
            }
        });
        let longest = guided.max_by(|a, b| a.length().total_cmp(&b.length()));
        longest.filter(|way| arc.foot(way.point(way.length(), 0.0)).offset.abs() > corridor / 8.0)
    }

    /// The spots in the corridor and beyond the vehicle's own body, nearest first.
    fn hits(&self, way: &Way) -> Vec<Hit<'a>> {
        let settings = self.settings;
        // Noise puts half of the beams that hit the bumper beyond it.
        let blur = (2.0 * settings.range_noise).min(settings.standstill_gap / 10.0);
        let is_recessed = self.mounting.body_end > self.mounting.sensor.origin.x;
        let body_end = self.mounting.body_end + if is_recessed { blur } else { 0.0 };
        let half = settings.corridor_width / 2.0;
        let feet = self.spots.iter().map(|spot| (spot, way.foot(spot.point)));
        let on_way = |(spot, foot): &Hit| {
            // Two deviations of where a doubtful way has got to by then.
            let doubt = (way.doubt * foot.station * foot.station).min(0.75 * half);
            foot.station.min(spot.point.length()) >= body_end
                && foot.offset.abs() - spot.half_width <= half - doubt
        };
        let mut hits: Vec<Hit> = feet.filter(on_way).collect();
        hits.sort_unstable_by(|a, b| a.1.station.total_cmp(&b.1.station));
        hits
    }

    /// Groups the hits into surfaces.
    fn echoes(&self, way: &Way, hits: &[Hit]) -> Vec<Echo> {
        let ControllerSettings { range_noise, corridor_width, .. } = *self.settings;
        let apart = (5.0 * range_noise).max(corridor_width / 4.0);
        let surfaces = hits.chunk_by(|near, far| far.1.station - near.1.station <= apart);
        let mut echoes: Vec<Echo> =
            surfaces.take(2 * MAX_ECHOES).map(|it| self.echo(way, it)).collect();
        // Beams graze the side of a vehicle far apart, and each leads back to the same corner.
        echoes.dedup_by(|far, near| (far.range - near.range).abs() <= apart);
        echoes.truncate(MAX_ECHOES);
        echoes
    }

    /// Where a surface begins that runs into the corridor from beside it. The point at which the
    /// corridor cuts it slides along it, which would pass for motion.
    fn near_end(&self, way: &Way, spot: &Spot, foot: Foot) -> Option<f64> {
        let ControllerSettings { range_noise, corridor_width, vehicle_length, .. } = *self.settings;
        let index =
            self.spots.iter().position(|it| std::ptr::eq(it, spot) && it.resolution > 0.0)?;
        let follow = |spots: &mut dyn Iterator<Item = &Spot>| {
            let mut last = foot;
            for next in spots.map(|it| way.foot(it.point)) {
                let is_joined = (next.offset - last.offset).abs() <= corridor_width / 4.0;
                if !is_joined || next.station >= last.station {
                    break;
                }
                last = next;
            }
            last.station
        };
        let (before, after) = (&self.spots[..index], &self.spots[index + 1..]);
        let station = follow(&mut before.iter().rev()).min(follow(&mut after.iter()));
        // What is longer than a vehicle, or reaches back to this one, may be a wall.
        let is_vehicle =
            (5.0 * range_noise..1.5 * vehicle_length).contains(&(foot.station - station));
        (is_vehicle && station > self.mounting.front).then_some(station)
    }

    fn echo(&self, way: &Way, surface: &[Hit]) -> Echo {
        let ControllerSettings { range_noise, corridor_width, vehicle_length, .. } = *self.settings;
        let ((nearest, foot), origin) = (surface[0], self.mounting.sensor.origin);
        let within = |depth: f64| {
            surface.iter().take_while(move |(_, other)| other.station <= foot.station + depth)
        };
        // The least of many noisy beams is too short, so those on the near side are averaged.
        let (sum, count) = within(5.0 * range_noise)
            .fold((0.0, 0.0), |(sum, count), (spot, at)| {
                (sum + at.station * spot.count, count + spot.count)
            });
        let station = self.near_end(way, nearest, foot).unwrap_or(sum / count);
        let (right, left) = within((5.0 * range_noise).max(vehicle_length / 2.0))
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(right, left), (_, at)| {
                (right.min(at.offset), left.max(at.offset))
            });
        let outline = within(1.25 * vehicle_length).map(|(spot, _)| spot.point);
        let centre = centre(origin, outline, range_noise);
        let inside = right.max(-left) - nearest.half_width;
        // Anything as wide as half the corridor would have caught a second beam.
        let is_lone =
            surface.len() == 1 && count < 2.0 && nearest.resolution < corridor_width / 4.0;
        let over_ground = |velocity: Point| velocity + Point::FORWARD * self.speed;
        Echo {
            range: station - self.mounting.front,
            // Only the part along the line of sight is sure: a radar measures no other, and a
            // tracker's frame may or may not turn with the vehicle.
            rate: nearest.velocity.and_then(|velocity| {
                let ray = nearest.point - origin;
                let (sight, share) = (ray.direction(), radial_share(ray, foot, range_noise));
                (share > 0.5).then(|| over_ground(velocity).dot(sight) / share - self.speed)
            }),
            weight: if is_lone { 0.5 } else { 1.0 },
            place: Some(Place {
                point: self.own.outer(centre.unwrap_or(nearest.point)),
                at_edge: inside > corridor_width / 4.0,
            }),
        }
    }
}

/// How much of the speed of a thing that follows the way at `foot` is along the `ray` to it.
fn radial_share(ray: Point, foot: Foot, noise: f64) -> f64 {
    // On a straight or an arc, it heads as far off the ray as this vehicle does. A trail's direction
    // is noisy, so it corrects that by no more than the ray's angle stands out from the noise.
    let angle = ray.y.atan2(ray.x).abs();
    let leeway = (angle - 4.0 * noise / ray.length()).max(0.0);
    let by_way = ray.direction().dot(foot.direction);
    by_way.max((angle + leeway).cos()).min((angle - leeway).cos())
}

/// A point on the centre line of a vehicle whose `outline` is seen from `origin`, at any angle.
fn centre(
    origin: Point,
    outline: impl Iterator<Item = Point> + Clone,
    noise: f64,
) -> Option<Point> {
    let rays = outline.map(|point| point - origin);
    let right = rays.clone().reduce(|end, ray| if end.cross(ray) > 0.0 { end } else { ray })?;
    let left = rays.clone().reduce(|end, ray| if end.cross(ray) > 0.0 { ray } else { end })?;
    let middle = (right + left) * 0.5;
    let sight = middle.direction();
    // Beams miss the flanks of a round body, whose centre is half its width behind its nearest
    // point. A flat face does not bulge, and its middle is right as it is.
    let nearest = rays.map(|ray| ray.dot(sight)).fold(f64::INFINITY, f64::min);
    let bulge = right.dot(sight).min(left.dot(sight)) - nearest - noise;
    let deeper = nearest + sight.cross(left - right).abs() / 2.0 - middle.length();
    Some(origin + middle + sight * deeper.min(bulge).max(0.0))
}
