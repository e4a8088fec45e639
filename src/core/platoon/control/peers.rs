//! What the radio says about the predecessor, corrected for its age.

use super::alarm::{Alarm, Alarms};
use super::grant::Grant;
use crate::msg::{PeerStates, VehicleState};
use crate::platoon::ControllerSettings;
use crate::platoon::kinematics::lag_share;
use crate::protocol::{Instant, MAX_MEMBERS, VehicleId};

/// A state is used up to this age, in s, plus two rounds: one comes in each round at least.
const MAX_AGE: f64 = 0.4;
/// A command's trend is taken over the first time, and carried on for its age plus the second, in s.
/// That makes up for both controllers' steps and the sensor's filter. Without it, waves grow at a
/// headway as short as those delays.
const TREND_TIME: f64 = 0.14;
const FORESIGHT: f64 = 0.16;

/// Where the predecessor is, by both vehicles' positions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bearing {
    /// Between the odometry origins; negative if the predecessor is behind.
    pub distance: f64,
    /// How far it is to the side of the arc that joins both vehicles' headings.
    pub sideways: f64,
    /// A bound on the error of either.
    pub error: f64,
}

/// The predecessor's acceleration, from its commands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FeedForward {
    pub command: f64,
    pub acceleration: f64,
    /// By how much the command has probably moved on by the time that this vehicle acts on it.
    pub drift: f64,
}

/// The predecessor's newest state.
#[derive(Clone, Copy, Debug)]
pub(super) struct Report {
    pub stamp: Instant,
    pub speed: f64,
    /// In a frame that may be the predecessor's alone.
    pub heading: f64,
    pub bearing: Option<Bearing>,
    pub feed_forward: Option<FeedForward>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Peers {
    states: Vec<(VehicleId, VehicleState)>,
    /// With the stamp of the state that it comes from.
    feed_forward: Option<(Instant, FeedForward)>,
    /// How fast that command changes, in m/s³.
    trend: f64,
    alarms: Alarms,
}

impl FeedForward {
    /// The acceleration `time` later, or earlier, if the command stays.
    pub fn after(self, time: f64, lag: f64) -> f64 {
        self.acceleration + (self.command - self.acceleration) * lag_share(time, lag).max(-1.0)
    }
}

impl Peers {
    pub fn handle(&mut self, message: &PeerStates) {
        let usable = |state: &VehicleState| {
            state.has(VehicleState::HAS_MOTION)
                && (state.x + state.y + f64::from(state.heading)).is_finite()
                && state.speed.abs() <= 1000.0
                && state.acceleration.abs() <= 1000.0
        };
        let peers = message.peers.iter().take(MAX_MEMBERS).filter(|peer| usable(&peer.state));
        self.states.clear();
        self.states.extend(peers.map(|peer| (peer.vehicle_id, peer.state)));
    }

    /// Moves on by `dt`, and reports on `predecessor` if its state is fresh.
    pub fn report(
        &mut self,
        now: Instant,
        dt: f64,
        grant: &Grant,
        settings: &ControllerSettings,
    ) -> Option<Report> {
        let (previous, lag) = (self.feed_forward.take(), settings.real_lag_ahead());
        let trend = std::mem::take(&mut self.trend);
        let (state, age) = fresh(&self.states, grant.predecessor?, now, grant)?;
        let bearing = fresh(&self.states, grant.vehicle_id, now, grant)
            .and_then(|own| bearing(own, (state, age), settings.braking_ahead()));
        if state.has(VehicleState::HAS_COMMAND) {
            let command = f64::from(state.acceleration);
            // A brake that is first heard of after a silence may have been at work throughout.
            let braking = command.min(0.0);
            let unheard = FeedForward { command: braking, acceleration: braking, drift: 0.0 };
            let (stamp, last) = previous.unwrap_or((state.stamp, unheard));
            // A new command has been at work since halfway between the two stamps. An emergency is
            // told at once.
            let between = state.stamp.seconds_since(stamp).clamp(0.0, MAX_AGE);
            let sooner = if state.has(VehicleState::EMERGENCY) { 0.0 } else { between / 2.0 };
            let missed = (command - last.command) * lag_share(age.max(0.0) + sooner, lag);
            let acceleration = last.after(dt, lag) + missed;
            let change = if previous.is_some() { command - last.command } else { 0.0 };
            self.trend = (trend + change / TREND_TIME) * (1.0 - lag_share(dt, TREND_TIME));
            let drift = self.trend * (age.clamp(0.0, FORESIGHT) + FORESIGHT);
            self.feed_forward = Some((state.stamp, FeedForward { command, acceleration, drift }));
        }
        let (speed, heading) = (state.speed.into(), state.heading.into());
        Some(Report {
            stamp: state.stamp,
            speed,
            heading,
            bearing,
            feed_forward: self.feed_forward.map(|(_, heard)| heard),
        })
    }

    pub fn alarm(
        &mut self,
        now: Instant,
        grant: &Grant,
        settings: &ControllerSettings,
    ) -> Option<Alarm> {
        let ahead =
            grant.ahead.iter().filter_map(|&id| Some((id, fresh(&self.states, id, now, grant)?.0)));
        self.alarms.update(ahead, settings.levels.row(settings.levels.top()).min_acceleration)
    }
}

/// The state of `id` and its age, unless that is too old.
fn fresh(
    states: &[(VehicleId, VehicleState)],
    id: VehicleId,
    now: Instant,
    grant: &Grant,
) -> Option<(VehicleState, f64)> {
    let (_, state) = states.iter().find(|(peer, _)| *peer == id)?;
    let age = now.seconds_since(state.stamp);
    (-MAX_AGE..=MAX_AGE + 2.0 * grant.round_length).contains(&age).then_some((*state, age))
}

fn bearing(own: (VehicleState, f64), other: (VehicleState, f64), braking: f64) -> Option<Bearing> {
    let present = |(state, age): (VehicleState, f64)| {
        let (sin, cos) = f64::from(state.heading).sin_cos();
        let travelled = f64::from(state.speed) * age;
        // What even hard braking or cornering since the stamp would add.
        let error = f64::from(state.position_error) + braking / 2.0 * age * age;
        ([state.x + travelled * cos, state.y + travelled * sin], [cos, sin], error)
    };
    let ((from, own_way, own_error), (to, other_way, other_error)) = (present(own), present(other));
    let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
    let (sin, cos) = (own_way[1] + other_way[1]).atan2(own_way[0] + other_way[0]).sin_cos();
    let bearing = Bearing {
        distance: dx.hypot(dy).copysign(dx * cos + dy * sin),
        sideways: (dy * cos - dx * sin).abs(),
        error: own_error + other_error,
    };
    (bearing.error.is_finite() && bearing.error >= 0.0).then_some(bearing)
}
