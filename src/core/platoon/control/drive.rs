//! One step of the controller: the ordinary command, the guard over it, and the speed that
//! goes with it.

use super::alarm::Alarm;
use super::guard::{Own, Threats};
use super::situation::Situation;
use super::whole_stop::Limit;
use super::{Command, Controller};
use crate::msg::{Capability, ControlMode};
use crate::platoon::kinematics::lag_share;
use crate::protocol::Instant;

/// A speed above the stack's comes down by at least this share of the hardest braking.
const LEAST_DESCENT: f64 = 0.02;
/// An emergency ahead is braked for within this multiple of the desired gap, and until this vehicle
/// is slower by as much as so many seconds of full braking take off.
const ALARM_REACH: f64 = 2.0;
const ALARM_LEAD: f64 = 0.15;

impl Controller {
    pub(super) fn drive(&mut self, now: Instant, dt: f64) -> Command {
        self.update_knowledge();
        self.pursue(now, dt);
        let situation = self.observe(now, dt);
        self.review_promise(&situation);
        self.plan_headway(&situation);
        self.compare_with_announced(&situation);
        let (mut mode, comfort) = self.comfort_command(&situation);

        let (load, full) = (&self.ego.load, self.full_brake());
        let least = load.command_for(-self.pledge.cap(now)).max(full);
        let promised = load.command_for(-self.pledge.planned(now).braking);
        let demanded = self.demanded_braking(&situation).max(full);
        let (own, threats) = (self.own(), self.threats(&situation));
        let mut guarded = self.guard.limit(dt, &own, &threats, &self.known);
        if self.ego.loses_ground(self.settings.actuator_lag) {
            // Brief braking would only keep the actuator between drive and brake, where neither holds.
            guarded = f64::INFINITY;
        }
        let mut limit = self.ego.load.command_for(guarded).min(demanded.max(least)).max(full);
        if self.hard_bounds && !self.stack.urgent {
            limit = limit.max(situation.row.min_acceleration);
        }
        // At a standstill the guard would only pass the sensor's noise on to the brakes, and a
        // braking limit would let the vehicle roll down a slope.
        let stands = self.holding && self.crawls();
        self.acceleration = if stands { comfort } else { comfort.max(least) };
        if limit < self.acceleration && !stands {
            self.acceleration = limit;
            if situation.fault.is_none() && limit < self.ego.load.command_for(0.0).min(0.0) {
                mode = ControlMode::Emergency;
            }
        }
        let held_back = demanded < least && !stands;
        let breach = self.acceleration < promised.max(least) && !stands;
        self.offer_limit(&situation, held_back || breach || situation.alarm.is_some());

        let speed = self.speed_command(&situation);
        self.release_brakes(&situation);
        let braking = self.braking_status(now, held_back, breach);
        let tightest = situation.fault.is_none().then_some(self.settings.vehicle_length);
        let may_manoeuvre = self.settings.allow_manoeuvres && situation.fault.is_none();
        let most = if may_manoeuvre { self.settings.cruise_speed } else { 0.0 };
        let (backwards, sideways_speed) = self.stack.manoeuvre(now, most);
        Command {
            speed: if speed > 0.0 { speed } else { speed - backwards },
            sideways_speed,
            yaw_rate: match self.pursuit.curvature {
                Some(curvature) => curvature * speed,
                None => self.stack.yaw_rate(speed, tightest),
            },
            acceleration: self.acceleration,
            status: self.status(mode, &situation, &braking),
            braking,
        }
    }

    /// The hardest command. Downhill it takes more than `max_braking` to brake by that much.
    pub(super) fn full_brake(&self) -> f64 {
        let Capability { sure_braking, hardest_braking, .. } = self.settings.capability();
        let needed = self.ego.load.command_for(-sure_braking - self.ego.unlearnt_pull().max(0.0));
        needed.clamp(-hardest_braking, -sure_braking)
    }

    /// The command that an emergency calls for: the stack's, or that of a member ahead.
    fn demanded_braking(&mut self, situation: &Situation) -> f64 {
        let (speed, settling) = (self.ego.speed(), self.settling_speed());
        if self.stack.is_urgent(situation.now, speed, settling, self.sure_braking) {
            return f64::NEG_INFINITY;
        }
        let is_near =
            situation.ahead.is_some_and(|ahead| ahead.gap() <= ALARM_REACH * self.desired_gap());
        let has_slowed = |alarm: &Alarm| speed < alarm.speed - ALARM_LEAD * self.sure_braking;
        match situation.alarm.filter(|alarm| is_near && (alarm.is_held_back || !has_slowed(alarm)))
        {
            Some(alarm) if alarm.is_held_back => f64::NEG_INFINITY,
            Some(alarm) => alarm.command,
            None => f64::INFINITY,
        }
    }

    /// Brings the settings up to what the sensor has shown.
    fn update_knowledge(&mut self) {
        let Self { settings, known, perception, ego, .. } = self;
        known.sensor_period = perception.timing.period(settings);
        known.sensor_latency = perception.timing.age().max(settings.sensor_latency);
        // A speed over the ground is no better known than this vehicle's own.
        known.range_rate_noise = settings.range_rate_noise.max(ego.roughness.noise.min(10.0));
        if ego.load.doubts_odometry() {
            perception.doubt_reflections();
        }
    }

    pub(super) fn settling_speed(&self) -> f64 {
        self.ego.settling_speed(self.settings.actuator_lag)
    }

    /// Whether the guard would be content if the vehicle kept to that limit.
    pub(super) fn has_room_to_brake_at(&self, braking: f64, situation: &Situation) -> bool {
        let own = Own {
            limit: Limit::lasting(braking),
            headway: 0.0,
            surplus_under_promise: 0.0,
            ..self.own()
        };
        self.guard.is_content(&own, &self.threats(situation), &self.known)
    }

    fn threats(&self, situation: &Situation) -> Threats {
        let target = situation.ahead.map(|ahead| {
            let mut threat = ahead.threat;
            if let Some(heard) = situation.feed_forward() {
                let announced = heard.acceleration + self.pull_ahead().max(0.0);
                threat.motion.acceleration = threat.motion.acceleration.min(announced);
            }
            threat
        });
        [target, situation.others[0], situation.others[1]]
    }

    fn own(&self) -> Own {
        let granted = self.spacing.as_ref().map_or(f64::INFINITY, |plan| plan.granted);
        let headway = granted.min(self.headway());
        Own {
            foreseen: self.ego.foreseen_at_worst(&self.settings),
            hidden_latency: self.known.sensor_latency - self.perception.timing.age(),
            headway,
            surplus_under_promise: (headway - self.least_headway).max(0.0),
            limit: self.time.map_or(Limit::NONE, |now| self.pledge.planned(now)),
            sure_braking: self.sure_braking,
            waived: if self.obeys_table { (self.least_headway - granted).max(0.0) } else { 0.0 },
        }
    }

    /// Takes the actuator from holding to driving as fast as it may go: on a climb, the vehicle
    /// rolls back in between. A speed command has no such state.
    fn release_brakes(&mut self, situation: &Situation) {
        let (balance, actuator) = (self.ego.load.command_for(0.0), self.ego.foreseen_actuator());
        let most = situation.row.max_acceleration;
        let raised = |command: f64, needed: f64| needed.min(most).max(command);
        if self.acceleration > balance && actuator < balance && self.crawls() && !self.holding {
            let share = lag_share(Self::PERIOD.as_secs_f64(), self.settings.actuator_lag);
            self.acceleration = raised(self.acceleration, actuator + (balance - actuator) / share);
        }
        // The laws of following know no speed below zero.
        if self.acceleration > -balance.abs() && !self.holding && self.ego.rollback() > 0.0 {
            let response = self.settings.actuator_lag + self.settings.dead_time + 0.1;
            let needed = self.acceleration.max(balance) + 2.0 * self.ego.rollback() / response;
            self.acceleration = raised(self.acceleration, needed);
        }
    }

    /// The integral of the acceleration. A vehicle that tracks it with a lag moves just as one
    /// that takes the acceleration with that lag.
    fn speed_command(&mut self, situation: &Situation) -> f64 {
        let top = self.top_speed(situation);
        // One measurement is not enough to ask for more than the top speed.
        let is_doubtful = !self.ego.is_confirmed() && self.ego.speed() > top;
        if (!self.ego.is_known() || is_doubtful) && self.speed.is_none() {
            return 0.0;
        }
        let (measured, settling, dt) = (self.ego.speed(), self.settling_speed(), situation.dt);
        let (last, braking) = (self.speed.unwrap_or(measured), self.settings.max_braking);
        let mut speed = last + self.acceleration * dt;
        if self.odometry.fault(situation.now).is_none() {
            // Stay with the vehicle, so that nothing winds up while it is blocked or overruled.
            let pull = (settling - speed) * lag_share(dt, 3.0);
            speed += if self.acceleration > -braking / 2.0 { pull } else { pull.min(0.0) };
            let slack = 1.0 + 0.05 * measured;
            speed = speed.clamp(settling.min(measured) - slack, settling.max(measured) + slack);
        }
        // Only a vehicle that is already faster is told a speed above its top speed, or the stack's.
        speed = speed.min(if situation.fault.is_some() { last } else { top.max(last) });
        // Nor does a speed that reads high for a while make the command leap.
        speed = speed.min(last + braking.max(self.acceleration) * dt);
        if let Some(ceiling) = self.stack.ceiling(situation.now) {
            let ordinary = if ceiling > 0.0 {
                -LEAST_DESCENT * braking
            } else {
                situation.row.min_acceleration
            };
            speed = speed.min(ceiling.max(last + self.acceleration.min(ordinary) * dt));
        }
        // The follower counts on this vehicle braking no harder than it has declared.
        let hardest = braking.min(self.pledge.cap(situation.now).max(-self.acceleration));
        let speed = if self.holding { 0.0 } else { speed }.max(last - hardest * dt).max(0.0);
        self.speed = Some(speed);
        speed
    }
}
