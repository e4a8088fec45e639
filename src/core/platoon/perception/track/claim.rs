//! How a track takes in an echo, or another track of the same thing.

use super::anchor::{Anchor, Fit};
use super::{NEAR_MEMORY, Track, due_after};
use crate::platoon::ControllerSettings;
use crate::platoon::kinematics::Kinematics;
use crate::platoon::perception::Filter;
use crate::platoon::perception::gate::{Gate, Knowledge, LONG_LOSS, STEP, Sighting, Subject};
use crate::protocol::Instant;

/// A track carried on to a frame, `dt` after it was last `seen`.
struct Expectation {
    filter: Filter,
    seen: Instant,
    dt: f64,
    gate: Gate,
}

impl Track {
    /// Takes the sighting that fits best out of `sightings`, if any is of this thing.
    pub(in crate::platoon::perception) fn claim(
        &mut self,
        stamp: Instant,
        sightings: &mut Vec<Sighting>,
        settings: &ControllerSettings,
    ) -> bool {
        let Some((Expectation { mut filter, seen, dt, gate }, (index, depth))) =
            self.explain(stamp, sightings, settings)
        else {
            return false;
        };
        let sighting @ Sighting { position, speed, echo } = sightings.remove(index);

        // A frame that says nothing of the motion counts as lost, but never two in a row.
        let is_new_depth = depth != 0.0 && depth != self.depth;
        let is_stray = echo.weight < std::mem::replace(&mut self.weight, echo.weight);
        let is_odd = is_new_depth && speed.is_none() || is_stray;
        let is_doubted =
            self.is_confirmed && (gate.is_too_good(&sighting, depth) || !gate.is_possible(speed));
        let is_steady = gate.subject.knowledge == Knowledge::Steady;
        let was_doubted = std::mem::replace(&mut self.was_doubted, is_doubted);
        self.depth = if is_new_depth && !is_stray { depth } else { self.depth };
        if is_doubted {
            self.anchor.dispute(self.has_rate);
        }
        if is_steady && is_odd || is_doubted && !was_doubted {
            return true;
        }
        // An echo that overturns the last one is no surer than that was.
        let fit = match seen == self.seen && gate.is_plain(&sighting, depth) {
            true if self.is_fresh(stamp, settings) => Fit::Plain,
            true => Fit::AfterLoss,
            false => Fit::Surprising,
        };
        filter.measure(position - depth, speed, settings);
        self.earlier = Some((std::mem::replace(&mut self.filter, filter), self.seen));
        (self.seen, self.hidden_for, self.has_rate) = (stamp, 0.0, speed.is_some());
        if self.is_settled() {
            self.anchor.follow((self.filter.clone(), stamp), fit, self.has_rate);
        }
        if self.is_confirmed && !self.stands() && self.filter.estimate().speed > 0.0 {
            self.driven_for += dt;
        }
        self.keeps_to_edge = [self.place, echo.place].iter().flatten().all(|it| it.at_edge);
        (self.place, self.evidence) = (echo.place, self.evidence + echo.weight);
        self.is_startling = !self.is_startling && gate.is_sudden(&sighting, depth);
        self.due_after = due_after(settings);
        if depth > 0.0 {
            self.near_credit -= dt;
        } else {
            self.near_credit += NEAR_MEMORY.1 * dt;
        }
        // A near side that this vehicle has driven through was never there.
        if self.near_credit < 0.0 || depth > 0.0 && echo.range < depth {
            self.filter.set_estimate(self.filter.estimate().from(-self.depth));
            (self.depth, self.near_credit, self.earlier) = (0.0, NEAR_MEMORY.0, None);
            self.anchor = Anchor::default();
        }
        true
    }

    /// The account of this thing that one of the `sightings` fits, and that one's index and depth.
    /// It may leave out the last echo, or all of those since the thing was known to stand.
    fn explain(
        &self,
        stamp: Instant,
        sightings: &[Sighting],
        settings: &ControllerSettings,
    ) -> Option<(Expectation, (usize, f64))> {
        let fit = |track: &Self| {
            let expectation = track.expect(stamp, settings);
            expectation.gate.choose(sightings).map(|chosen| (expectation, chosen))
        };
        let is_expected =
            |gate: &Gate, (index, depth): (usize, f64)| gate.expects(&sightings[index], depth);
        let last = self.expect(stamp, settings);
        let chosen = last.gate.choose(sightings);
        if !self.is_confirmed || chosen.is_some_and(|chosen| is_expected(&last.gate, chosen)) {
            return chosen.map(|chosen| (last, chosen));
        }
        let standing = self.anchor.holding().map(|it| self.as_of(it)).filter(Self::stands);
        let unmoved =
            standing.and_then(|it| fit(&it)).filter(|(it, chosen)| is_expected(&it.gate, *chosen));
        let without_last_echo = || fit(&self.as_of(self.earlier.as_ref()?));
        let is_better = |(it, (index, depth)): &(Expectation, (usize, f64))| {
            it.gate.explains_better(&last.gate, &sightings[*index], *depth)
        };
        let revised = unmoved.filter(is_better).or_else(|| without_last_echo().filter(is_better));
        revised.or(chosen.map(|chosen| (last, chosen)))
    }

    fn as_of(&self, (filter, seen): &(Filter, Instant)) -> Self {
        Self {
            filter: filter.clone(),
            seen: *seen,
            earlier: None,
            anchor: Anchor::default(),
            ..*self
        }
    }

    fn expect(&self, stamp: Instant, settings: &ControllerSettings) -> Expectation {
        let (filter, dt) = self.predicted(stamp, settings);
        let subject = Subject {
            knowledge: self.knowledge(stamp, settings),
            is_confirmed: self.is_confirmed,
            has_outline: self.place.is_some(),
            depth: self.depth,
        };
        let gate = Gate::new(subject, &filter, dt, settings);
        Expectation { filter, seen: self.seen, dt, gate }
    }

    fn knowledge(&self, stamp: Instant, settings: &ControllerSettings) -> Knowledge {
        match self.is_settled() {
            true if self.is_confirmed && self.is_fresh(stamp, settings) => Knowledge::Steady,
            true => Knowledge::Settled,
            false if self.observed_for() > 0.0 => Knowledge::Settling,
            false => Knowledge::Glimpsed,
        }
    }

    /// Becomes one with a `newer` track, if that is another reflecting point of this thing. The
    /// nearer of the two points counts, whichever reflects.
    pub(in crate::platoon::perception) fn absorb(
        &mut self,
        newer: &Track,
        settings: &ControllerSettings,
    ) -> bool {
        let (mut filter, dt) = self.predicted(newer.seen, settings);
        let (expected, found) = (filter.estimate(), newer.filter.estimate());
        let jump = found.position - expected.position;
        let depth = if jump < 0.0 { self.depth - jump } else { jump };
        let noise = filter.deviation().speed.hypot(newer.filter.deviation().speed);
        let moves_alike =
            (found.speed - expected.speed).abs() <= 3.0 * noise + settings.braking_ahead() * dt;
        if depth > settings.deepest_reflection() || !moves_alike {
            return false;
        }
        if jump < -settings.range_noise * STEP {
            self.doubt_near_side();
        }
        // While it was unseen it may have braked, which the newer track knows best.
        let fastest = found.speed + 2.0 * newer.speed_deviation();
        let merged = match expected.speed > fastest {
            true => Kinematics { speed: fastest, acceleration: found.acceleration, ..expected },
            false => expected,
        };
        filter.set_estimate(merged.from(-jump.min(0.0)));
        let position = filter.estimate().position;
        filter.measure(position, newer.has_rate.then_some(found.speed), settings);
        (self.filter, self.seen, self.place, self.depth) = (filter, newer.seen, newer.place, depth);
        (self.earlier, self.anchor, self.hidden_for) = (None, Anchor::default(), 0.0);
        true
    }

    /// The filter at `stamp`, and for how long the thing may have done the unexpected.
    fn predicted(&self, stamp: Instant, settings: &ControllerSettings) -> (Filter, f64) {
        let (mut filter, mut dt) = (self.filter.clone(), self.unseen_for(stamp));
        let long_loss = LONG_LOSS * settings.sensor_period;
        if self.stands() && dt > long_loss {
            // It is looked for where it stood, or whatever lies behind it would pass for it.
            filter.set_estimate(self.at(stamp));
            dt = long_loss;
        }
        filter.predict(dt, settings);
        (filter, dt)
    }
}
