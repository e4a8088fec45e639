//! One hypothesis: a thing that has been followed from reading to reading.

mod anchor;
mod claim;

use self::anchor::Anchor;
use super::filter::Filter;
use super::gate::Sighting;
use super::reading::Place;
use crate::platoon::ControllerSettings;
use crate::platoon::kinematics::Kinematics;
use crate::protocol::Instant;

/// How long a track from ranges alone needs before its speed can be taken as it is, in s.
const SETTLING_TIME: f64 = 0.6;
/// A near side that has stopped reflecting is believed for this long, in s, and for this many
/// times as long as it did reflect. A burst of ghosts then does not lengthen the gap for good.
const NEAR_MEMORY: (f64, f64) = (20.0, 30.0);

#[derive(Clone, Debug)]
pub(in crate::platoon) struct Track {
    pub id: u32,
    filter: Filter,
    /// The filter and `seen` before the last echo, which may yet turn out to have been a ghost.
    earlier: Option<(Filter, Instant)>,
    anchor: Anchor,
    pub born: Instant,
    pub seen: Instant,
    /// For how long since then nearer echoes have hidden it, in s.
    pub(super) hidden_for: f64,
    /// For how long it has been seen to drive on, in s.
    pub(super) driven_for: f64,
    due_after: f64,
    /// The speed to assume until the readings show another.
    first_guess: f64,
    pub has_rate: bool,
    /// How far behind its near side it has a second point that reflects.
    pub depth: f64,
    /// For how much longer the near side is believed while only that point reflects, in s.
    near_credit: f64,
    pub(super) place: Option<Place>,
    /// Whether it was at the edge of the way in the frame before that too. Once may be noise.
    pub(super) keeps_to_edge: bool,
    /// The frames that speak for it, less half of those that speak against.
    pub(super) evidence: f64,
    /// What its last echo counted for. A lone beam, where there were several, may be a stray one.
    weight: f64,
    /// Whether its last echo was too good, or its rate too far off, to be believed at once.
    was_doubted: bool,
    /// Whether its last echo was suddenly near, and no other bears that out yet.
    pub is_startling: bool,
    pub(super) is_confirmed: bool,
    /// It was there at the first look, so it cannot have strayed in from beside the way.
    pub(super) was_there: bool,
}

impl Track {
    pub(super) fn new(
        id: u32,
        stamp: Instant,
        sighting: &Sighting,
        own_speed: f64,
        settings: &ControllerSettings,
    ) -> Self {
        Self {
            id,
            filter: Filter::new(sighting.position, sighting.speed, own_speed, settings),
            anchor: Anchor::default(),
            hidden_for: 0.0,
            driven_for: 0.0,
            born: stamp,
            seen: stamp,
            due_after: due_after(settings),
            first_guess: own_speed,
            has_rate: sighting.speed.is_some(),
            depth: 0.0,
            near_credit: NEAR_MEMORY.0,
            place: sighting.echo.place,
            keeps_to_edge: false,
            evidence: sighting.echo.weight,
            weight: sighting.echo.weight,
            was_doubted: false,
            earlier: None,
            is_startling: false,
            is_confirmed: false,
            was_there: false,
        }
    }

    pub(super) fn doubt_near_side(&mut self) {
        self.near_credit = NEAR_MEMORY.0;
    }

    pub fn unseen_for(&self, now: Instant) -> f64 {
        now.seconds_since(self.seen).max(0.0)
    }

    /// The part of that time in which it should have been seen.
    pub fn missed_for(&self, now: Instant) -> f64 {
        self.unseen_for(now) - self.hidden_for
    }

    /// Whether the frame before the one at `stamp` showed it.
    pub(super) fn is_fresh(&self, stamp: Instant, settings: &ControllerSettings) -> bool {
        self.unseen_for(stamp) < 1.5 * settings.sensor_period
    }

    /// Whether another sighting should have arrived by `now`.
    pub fn is_overdue(&self, now: Instant) -> bool {
        self.unseen_for(now) > self.due_after
    }

    /// Its motion at an earlier sighting, and the time of that, while the later ones are in doubt.
    pub fn last_borne_out(&self) -> Option<(Kinematics, Instant)> {
        let (filter, stamp) = self.anchor.holding()?;
        (*stamp < self.seen).then(|| (filter.estimate(), *stamp))
    }

    pub fn observed_for(&self) -> f64 {
        self.seen.seconds_since(self.born)
    }

    pub fn speed_deviation(&self) -> f64 {
        self.filter.deviation().speed
    }

    /// Whether enough readings have come to know its speed.
    pub fn is_settled(&self) -> bool {
        self.has_rate || self.observed_for() >= SETTLING_TIME
    }

    /// Whether its speed cannot be told from zero.
    pub fn stands(&self) -> bool {
        self.is_confirmed && self.filter.estimate().speed.abs() <= 3.0 * self.speed_deviation()
    }

    /// Whether it was slowing down, beyond what noise suggests, when last seen.
    pub fn brakes(&self) -> bool {
        self.surest_acceleration() < 0.0
    }

    /// The most that its acceleration can have been then.
    pub fn surest_acceleration(&self) -> f64 {
        match self.observed_for() >= SETTLING_TIME {
            true => {
                self.filter.estimate().acceleration + 4.0 * self.filter.deviation().acceleration
            }
            false => f64::INFINITY,
        }
    }

    /// Its motion when last seen.
    pub fn last_seen(&self) -> Kinematics {
        let mut estimate = self.filter.estimate();
        if !self.is_settled() {
            // Two noisy ranges suggest any speed: believe only what stands out from the noise.
            let (difference, doubt) =
                (estimate.speed - self.first_guess, 3.0 * self.speed_deviation());
            let believed = (difference.abs() / doubt - 1.0).clamp(0.0, 1.0);
            estimate.speed = self.first_guess + believed * difference;
            estimate.acceleration = 0.0;
        }
        estimate
    }

    pub fn at(&self, time: Instant) -> Kinematics {
        let (last, dt) = (self.last_seen(), time.seconds_since(self.seen));
        // Carried on for long, noise would move a standing thing away.
        let would_drift = dt * self.speed_deviation() > self.filter.deviation().position;
        if self.stands() && self.is_overdue(time) && would_drift && self.observed_for() > 0.0 {
            return Kinematics { position: last.position, ..Kinematics::default() };
        }
        last.after(dt)
    }
}

/// How long after a sighting the next one should have arrived, in s.
fn due_after(settings: &ControllerSettings) -> f64 {
    settings.sensor_latency + 1.5 * settings.sensor_period
}
