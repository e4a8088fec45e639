//! Which echoes may be of a thing that is being tracked.

use super::filter::Filter;
use super::reading::Echo;
use crate::platoon::ControllerSettings;
use crate::platoon::kinematics::Kinematics;

/// An echo is another thing's if it is this many standard deviations off, and more than braking
/// explains.
const GATE: f64 = 5.0;
/// An echo that is suddenly this many standard deviations farther comes from another point.
pub(super) const STEP: f64 = 4.5;
/// A reading that is this many standard deviations off is a surprise.
const SURPRISE: f64 = 3.5;
/// A thing that has been unseen for this many periods has missed more than one frame.
pub(super) const LONG_LOSS: f64 = 2.5;

/// An echo with its position and speed over the ground.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub position: f64,
    pub speed: Option<f64>,
    pub echo: Echo,
}

/// How well the motion of a thing is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Knowledge {
    /// One range, and no speed.
    Glimpsed,
    /// Too few ranges to tell its speed.
    Settling,
    Settled,
    /// It is also a target, and the last frame showed it.
    Steady,
}

/// What a gate must know of the thing, besides its filter.
pub(super) struct Subject {
    pub knowledge: Knowledge,
    pub is_confirmed: bool,
    /// Whether the sensor sees its shape, which changes as it turns.
    pub has_outline: bool,
    /// How far behind its near side it has a second point that reflects.
    pub depth: f64,
}

/// Distances count from where the near side is expected.
pub(super) struct Gate {
    pub subject: Subject,
    expected: Kinematics,
    /// By how much the filter has lately trailed the readings.
    lag: f64,
    /// How much nearer a known point may be, and how much farther.
    shortest: f64,
    step: f64,
    /// How far behind the near side a point that has not reflected before may be.
    deepest: f64,
    /// No echo is farther off than this, however unsure the filter is.
    farthest: f64,
    /// A miss of up to this much is no surprise.
    likely: f64,
    /// Nor is a speed that is this much off.
    likely_speed: f64,
    speed_tolerance: f64,
    /// After more than one lost frame, the gate is too wide to tell a ghost.
    is_narrow: bool,
}

impl Gate {
    /// `filter` has been carried on to the frame, which comes `dt` after the last sighting.
    pub fn new(subject: Subject, filter: &Filter, dt: f64, settings: &ControllerSettings) -> Self {
        let ControllerSettings { range_noise, corridor_width: corridor, .. } = *settings;
        let (expected, deviation) = (filter.estimate(), filter.deviation());
        let (braking, deepest) = (settings.braking_ahead(), settings.deepest_reflection());
        let noise = deviation.position.hypot(range_noise);
        let speed_noise = deviation.speed.hypot(settings.range_rate_noise);
        let outline = match subject.has_outline {
            true => (settings.vehicle_length / 8.0).clamp(corridor / 8.0, corridor / 4.0),
            false => 0.0,
        };
        let explained = |noise: f64, dt: f64| GATE * noise + braking * dt * (dt + 0.25) + outline;
        let width = explained(noise, dt);
        // No brake takes off more than the way that the thing would have gone.
        let travel = (expected.speed + SURPRISE * deviation.speed).max(0.0) * dt;
        let shortest = width.min(explained(noise, 0.0) + travel);
        let step = match subject.knowledge {
            // Taken for motion, a step away would release the brakes.
            Knowledge::Steady => (STEP * noise + braking * dt * dt).max(outline),
            // A stray beam and the true echo behind it would make a thing that flees.
            Knowledge::Glimpsed => width.min(explained(range_noise, 0.0) + noise),
            Knowledge::Settling | Knowledge::Settled => width,
        };
        // A track that stray beams have led astray must not starve the one that would replace it.
        let farthest = match subject.knowledge >= Knowledge::Settled {
            true => explained(range_noise, dt.min(1.0)) + deepest,
            false => f64::INFINITY,
        };
        Self {
            subject,
            expected,
            lag: filter.position_lag(),
            shortest,
            step,
            deepest,
            farthest,
            likely: SURPRISE * noise + outline,
            speed_tolerance: GATE * speed_noise + 2.0 * braking * dt,
            likely_speed: SURPRISE * speed_noise,
            is_narrow: dt < LONG_LOSS * settings.sensor_period,
        }
    }

    /// The index of the sighting that fits best, and the depth of the point that it comes from.
    pub fn choose(&self, sightings: &[Sighting]) -> Option<(usize, f64)> {
        let fits = sightings.iter().enumerate().filter_map(|(at, it)| Some((at, self.fit(it)?)));
        fits.min_by(|a, b| a.1.1.total_cmp(&b.1.1)).map(|(index, (depth, _))| (index, depth))
    }

    /// The likeliest depth for a sighting, and how badly it then fits.
    fn fit(&self, sighting: &Sighting) -> Option<(f64, f64)> {
        let miss = self.miss(sighting, 0.0);
        if miss.abs() > self.farthest {
            return None;
        }
        let (lag, is_possible) = (1.5 * self.lag, self.is_possible(sighting.speed));
        let window = lag.min(0.0) - self.shortest..=lag.max(0.0) + self.step;
        // A known target outlives one wrong rate. A new one must make sense throughout.
        let known = [0.0, self.subject.depth]
            .into_iter()
            .filter(|_| self.subject.is_confirmed || is_possible)
            .filter(|depth| window.contains(&(miss - depth)))
            .map(|depth| (depth, miss - depth));
        // Of two points that both fit badly, the one that makes it brake is the safer guess.
        let rank = |miss: f64| (miss > self.likely, miss.abs());
        let known =
            known.reduce(|near, deep| if rank(deep.1) < rank(near.1) { deep } else { near });
        let is_deeper = self.subject.knowledge == Knowledge::Steady
            && (self.step..=self.deepest).contains(&miss);
        let deeper = (miss - self.lag.min(0.0), self.shortest + miss);
        known
            .map(|(depth, miss)| (depth, miss.abs()))
            .or((is_deeper && is_possible).then_some(deeper))
    }

    /// Whether noise or braking can explain that speed.
    pub fn is_possible(&self, speed: Option<f64>) -> bool {
        speed.is_none_or(|speed| (speed - self.expected.speed).abs() <= self.speed_tolerance)
    }

    /// How far a sighting of the point at `depth` is from where that is expected.
    fn miss(&self, sighting: &Sighting, depth: f64) -> f64 {
        sighting.position - depth - self.expected.position
    }

    pub fn expects(&self, sighting: &Sighting, depth: f64) -> bool {
        self.miss(sighting, depth).abs() <= self.likely && self.is_possible(sighting.speed)
    }

    /// Whether the sighting bears the estimate out, in its range and its rate.
    pub fn is_plain(&self, sighting: &Sighting, depth: f64) -> bool {
        let speed_miss = sighting.speed.map_or(0.0, |speed| speed - self.expected.speed);
        self.is_narrow && self.expects(sighting, depth) && speed_miss.abs() <= self.likely_speed
    }

    /// Whether the sighting speaks for this gate, and against a `later` one that has had one more echo.
    pub fn explains_better(&self, later: &Gate, sighting: &Sighting, depth: f64) -> bool {
        let [own, other] = [self, later].map(|gate| gate.miss(sighting, depth).abs());
        // Against an echo that was a surprise already, it takes less.
        let speaks_against = match later.lag.abs() > later.likely {
            true => own < other || !later.is_possible(sighting.speed),
            false => own < other / 2.0 && other > later.likely,
        };
        speaks_against && self.is_possible(sighting.speed)
    }

    /// Whether it is nearer than the trend of the last readings explains.
    pub fn is_sudden(&self, sighting: &Sighting, depth: f64) -> bool {
        self.miss(sighting, depth) < self.lag.min(0.0) - self.likely
    }

    /// Good news would release the brakes, so it takes less to doubt it. While the thing is seen
    /// steadily, `step` does that for its range.
    pub fn is_too_good(&self, sighting: &Sighting, depth: f64) -> bool {
        let is_far = self.miss(sighting, depth) > self.likely + self.lag.max(0.0);
        sighting.speed > Some(self.expected.speed + self.likely_speed)
            || is_far && self.subject.knowledge == Knowledge::Settled
    }
}
