//! Collision avoidance: always be able to stop behind the earliest point at which the vehicle
//! ahead could. It needs no radio. docs/headways.md has the derivation.

use super::acuity::Acuity;
use super::judge::Judge;
use super::stopping::least_gap;
use super::whole_stop::Limit;
use crate::platoon::ControllerSettings;
use crate::platoon::kinematics::Kinematics;

/// How fast the guard lets go, in full brakes a second. Distance given away on one noisy reading is
/// gone for good.
const RELEASE: f64 = 2.5;

/// Something ahead, as it was last seen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub motion: Kinematics,
    pub age: f64,
    /// How far the radio vouches that its stopping point has moved on since.
    pub vouched: f64,
    /// A later one should have come by now.
    pub is_overdue: bool,
}

/// Something ahead, as the guard needs it. Positions count from the own bumper.
#[derive(Clone, Copy, Debug)]
pub(super) struct Threat {
    pub motion: Kinematics,
    /// None once it has been gone for so long that it may be anywhere.
    pub last_seen: Option<Sighting>,
    /// An earlier sighting, while the echoes since then have not borne each other out.
    pub last_borne_out: Option<Sighting>,
    /// The braking limits that it has promised. Either is enough.
    pub promises: [Option<Limit>; 2],
    pub has_rate: bool,
    /// It may be beside the real way, so only what it does is braked hard for, not what it might.
    pub is_doubtful: bool,
    /// Its motion rests on one echo that may have been a ghost.
    pub is_startling: bool,
}

/// The target, and the two other hypotheses that a step may hold.
pub(super) type Threats = [Option<Threat>; 3];

/// What the guard must know of this vehicle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Own {
    /// Its motion once the commands under way have taken effect, counted from where it is now.
    pub foreseen: Kinematics,
    /// The part of the sensor's latency that its stamps do not show, in s.
    pub hidden_latency: f64,
    /// The headway being kept, or the shortest that was lately asked for.
    pub headway: f64,
    /// By how much that is more than is needed behind a promise.
    pub surplus_under_promise: f64,
    /// The limit that it has promised, and the braking that it has beyond that.
    pub limit: Limit,
    pub sure_braking: f64,
    /// The headway that the guard needs and is not given, in s.
    pub waived: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Guard {
    /// Without the range rate and with it, and the figures that they were worked out for.
    acuities: [Acuity; 2],
    basis: [f64; 4],
    limit: f64,
}

impl Guard {
    pub fn new(settings: &ControllerSettings) -> Self {
        Self {
            acuities: [false, true].map(|has_rate| Acuity::of(settings, has_rate)),
            basis: basis(settings),
            limit: f64::INFINITY,
        }
    }

    /// Measures the filter again if what it depends on has changed.
    pub fn refresh(&mut self, settings: &ControllerSettings) {
        // A period or a noise that jitters settles at its most, or this would run at every frame.
        let bands = [0.85..=1.03, 0.75..=1.1, 0.97..=1.03, 0.97..=1.03];
        let mut pairs = self.basis.iter().zip(basis(settings)).zip(bands);
        if pairs.any(|((&old, new), band)| new != old && !band.contains(&(new / old))) {
            *self = Self { limit: self.limit, ..Self::new(settings) };
        }
    }

    pub fn acuity(&self, has_rate: bool) -> &Acuity {
        &self.acuities[usize::from(has_rate)]
    }

    /// The greatest acceleration that is safe now. Below full braking, the margin is being used up.
    /// It goes beyond the vehicle's own limit only where its whole braking is about to be needed.
    pub fn limit(
        &mut self,
        dt: f64,
        own: &Own,
        threats: &Threats,
        settings: &ControllerSettings,
    ) -> f64 {
        let [by_estimate, by_sighting] =
            self.verdicts(dt, own, threats, least_gap(settings), settings);
        let release = RELEASE * settings.max_braking * dt;
        let held = if self.limit < 0.0 { self.limit + release } else { f64::INFINITY };
        self.limit = by_estimate.min(held).max(-settings.max_braking);
        let limit = self.limit.min(by_estimate).min(by_sighting);
        if own.limit.braking >= own.sure_braking || limit > -own.limit.braking {
            return limit;
        }
        // A breach endangers those behind, so it waits for a second echo, and most of the margin is
        // given up first.
        let threats = &threats.map(|threat| {
            threat.filter(|it| !it.is_startling).map(|it| Threat { last_borne_out: None, ..it })
        });
        let bound = Own { headway: 0.0, surplus_under_promise: 0.0, ..*own };
        let verdicts = self.verdicts(dt, &bound, threats, least_gap(settings) / 5.0, settings);
        if verdicts.iter().all(|limit| *limit >= -own.limit.braking) {
            return -own.limit.braking;
        }
        let unbound = Own { limit: Limit::NONE, ..bound };
        let verdicts = self.verdicts(dt, &unbound, threats, least_gap(settings) / 2.0, settings);
        verdicts.into_iter().fold(-own.limit.braking, f64::min)
    }

    /// Whether nothing ahead would be braked for.
    pub fn is_content(&self, own: &Own, threats: &Threats, settings: &ControllerSettings) -> bool {
        self.verdicts(0.0, own, threats, least_gap(settings), settings)
            .iter()
            .all(|limit| *limit >= 0.0)
    }

    /// By the estimates, and by the last sightings.
    fn verdicts(
        &self,
        dt: f64,
        own: &Own,
        threats: &Threats,
        least_gap: f64,
        settings: &ControllerSettings,
    ) -> [f64; 2] {
        threats.iter().flatten().fold([f64::INFINITY; 2], |least, threat| {
            let acuity = self.acuity(threat.has_rate);
            let least_gap = least_gap + acuity.hidden_distance(own.foreseen.speed);
            let judge = Judge { own, least_gap, acuity, dt, settings };
            let mut limits = [judge.by_estimate(threat), judge.by_sightings(threat)];
            if threat.is_doubtful {
                let as_it_moves = judge.as_it_moves(threat.motion);
                limits = limits.map(|limit| limit.max(-gentle_braking(settings)).min(as_it_moves));
            }
            [least[0].min(limits[0]), least[1].min(limits[1])]
        })
    }
}

/// The hardest that a vehicle brakes, short of a collision, for what may not be in its way at all.
pub(super) fn gentle_braking(settings: &ControllerSettings) -> f64 {
    0.85 * settings.stop_braking.min(settings.max_braking)
}

fn basis(settings: &ControllerSettings) -> [f64; 4] {
    [
        settings.sensor_period,
        settings.range_rate_noise,
        settings.lag_ahead(),
        settings.braking_ahead(),
    ]
}
