//! What the controller must know about its vehicle and its sensor.

use std::time::Duration;

use super::{FrontSensor, Level, LevelTable, Settings, StampSource, Steering};
use crate::msg::Capability;
use crate::protocol::SettingError;

const DEFAULT_LENGTH: f64 = 4.0;

/// The values that stand in for settings which nobody gave. A setting that still has its stand-in
/// follows what the sensor and tf show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StandIns {
    pub sensor_period: Option<f64>,
    pub sensor_offset: Option<f64>,
    pub sensor_timeout: Option<Duration>,
}

/// The controller's settings. Each field but `lowest_level` is the parameter of the same name.
///
/// Left at their defaults, `sensor_period` and `sensor_timeout` follow the sensor's real timing, and
/// `sensor_offset` follows tf.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ControllerSettings {
    /// The speed on a free road, in m/s.
    pub cruise_speed: f64,
    /// The share of `cruise_speed` by which a follower may exceed it to close a gap.
    pub catch_up: f64,
    /// The gap to a standing vehicle, in m. Collision avoidance keeps half of it.
    pub standstill_gap: f64,
    /// The distance between the odometry origins of two vehicles whose bumpers touch, in m.
    pub vehicle_length: f64,
    /// From the origin of `base_frame` to the front bumper, in m; unset for half of `vehicle_length`.
    pub front_bumper: Option<f64>,
    /// From that origin to the rear bumper, in m; unset for the rest of `vehicle_length`.
    pub rear_bumper: Option<f64>,
    /// The vehicle's own frame.
    pub base_frame: String,
    /// The time constant with which the vehicle follows a command, in s.
    pub actuator_lag: f64,
    /// The time from a command to the first response, before `actuator_lag`, in s.
    pub dead_time: f64,
    /// The hardest braking that this vehicle is sure to achieve, in m/s², positive.
    pub max_braking: f64,
    /// The hardest braking that it can reach on any road, in m/s²; unset for `max_braking`.
    pub hardest_braking: Option<f64>,
    /// The hardest braking of the vehicle ahead, in m/s²; unset for `max_braking`.
    pub predecessor_braking: Option<f64>,
    /// The lag of the vehicle ahead, in s; unset for `actuator_lag`.
    pub predecessor_lag: Option<f64>,
    /// The braking of a controlled stop, in m/s², positive; `max_braking` caps it.
    pub stop_braking: f64,
    /// The speed up to which the headways must be safe, in m/s. Only the margin check reads it.
    pub design_speed: f64,
    /// Which topic the front sensor is read from.
    pub front_sensor: FrontSensor,
    /// Whether even a leader waits for a front sensor. A follower always does.
    pub require_front_sensor: bool,
    /// The time between two measurements, in s.
    pub sensor_period: f64,
    /// The time from a measurement to its arrival, in s.
    pub sensor_latency: f64,
    /// How far `front_target` and `objects` see, in m. The other two sensors say so in their messages.
    pub sensor_range: f64,
    /// How far behind the front bumper `front_range` or `scan` is mounted, in m.
    pub sensor_offset: f64,
    /// From the vehicle's x axis to the sensor's, counter-clockwise, in rad; unset to read tf.
    pub sensor_yaw: Option<f64>,
    /// The whole angle that the sensor is sure to cover, in rad.
    pub sensor_field_of_view: f64,
    /// Whether the sensor's driver writes 0 or NaN where nothing is in reach.
    pub no_return_is_clear: bool,
    /// The standard deviation of the range, in m.
    pub range_noise: f64,
    /// The standard deviation of the range rate, in m/s.
    pub range_rate_noise: f64,
    /// How far the echo of a sensor with no range rate can jump along the vehicle ahead, in m.
    pub range_jump: f64,
    /// The width of the corridor in which `scan` and `objects` look for a target, in m.
    pub corridor_width: f64,
    /// The front sensor's readings are not used beyond this age.
    pub sensor_timeout: Duration,
    /// Odometry is not used beyond this age.
    pub state_timeout: Duration,
    /// Which time odometry and the front sensor count as measured at.
    pub stamp_source: StampSource,
    /// Whether the vehicle waits for a first `cmd_vel_in` before it moves.
    pub require_cmd_vel_in: bool,
    /// Whether the stack may reverse and move sideways, where the front sensor sees nothing.
    pub allow_manoeuvres: bool,
    /// The vehicle stops once `cmd_vel_in` has been silent for this long.
    pub cmd_vel_in_timeout: Duration,
    /// Who steers.
    pub steering: Steering,
    /// The time by which the vehicle's curvature trails the commanded one, in s.
    pub steering_lag: f64,
    /// The first row of the level table, used until `service_level` brings it.
    pub lowest_level: Level,
    /// The table, for the limits on error that `service_level` does not carry.
    pub(crate) levels: LevelTable,
    /// By how much a fallback may come after the end of a round, in s.
    pub(crate) fallback_lateness: f64,
    pub(crate) round_length: f64,
    /// The dead time of the vehicle ahead, in s, for its feed-forward. It shortens no gap.
    pub(crate) dead_time_ahead: f64,
    pub(crate) stand_ins: StandIns,
}

impl Default for ControllerSettings {
    fn default() -> Self {
        let (sensor_period, sensor_offset, sensor_timeout) =
            (0.05, 0.0, Duration::from_millis(300));
        let agreement = Settings::new(1, [1]);
        Self {
            cruise_speed: 0.0,
            catch_up: 0.1,
            standstill_gap: 2.0,
            vehicle_length: DEFAULT_LENGTH,
            front_bumper: None,
            rear_bumper: None,
            hardest_braking: None,
            dead_time_ahead: 0.0,
            base_frame: "base_link".into(),
            actuator_lag: 0.5,
            dead_time: 0.0,
            max_braking: 8.0,
            predecessor_braking: None,
            predecessor_lag: None,
            stop_braking: 3.0,
            design_speed: 36.2,
            front_sensor: FrontSensor::Auto,
            require_front_sensor: false,
            sensor_period,
            sensor_latency: 0.0,
            sensor_range: 150.0,
            sensor_offset,
            sensor_yaw: None,
            sensor_field_of_view: 0.35,
            no_return_is_clear: false,
            range_noise: 0.1,
            range_rate_noise: 0.1,
            range_jump: 0.0,
            corridor_width: 2.0,
            sensor_timeout,
            state_timeout: Duration::from_millis(300),
            stamp_source: StampSource::Header,
            require_cmd_vel_in: false,
            allow_manoeuvres: false,
            cmd_vel_in_timeout: Duration::from_millis(500),
            steering: Steering::Stack,
            steering_lag: 0.2,
            lowest_level: agreement.levels.row(0).clone(),
            fallback_lateness: fallback_lateness(&agreement),
            round_length: agreement.protocol.round_length.as_secs_f64(),
            levels: agreement.levels,
            stand_ins: StandIns {
                sensor_period: Some(sensor_period),
                sensor_offset: Some(sensor_offset),
                sensor_timeout: Some(sensor_timeout),
            },
        }
    }
}

impl ControllerSettings {
    /// Refuses settings that cannot be used, naming the parameter.
    pub fn validate(&self) -> Result<(), SettingError> {
        let seconds = Duration::as_secs_f64;
        for (parameter, value, least, most, unit) in [
            ("cruise_speed", self.cruise_speed, 0.0, 150.0, " m/s"),
            ("catch_up", self.catch_up, 0.0, 1.0, ""),
            ("standstill_gap", self.standstill_gap, 0.01, 100.0, " m"),
            ("vehicle_length", self.vehicle_length, 0.01, 100.0, " m"),
            ("actuator_lag", self.actuator_lag, 0.0, 5.0, " s"),
            ("steering_lag", self.steering_lag, 0.0, 5.0, " s"),
            ("dead_time", self.dead_time, 0.0, 2.0, " s"),
            ("front_bumper", self.front_bumper.unwrap_or(0.0), 0.0, 100.0, " m"),
            ("rear_bumper", self.rear_bumper.unwrap_or(0.0), 0.0, 100.0, " m"),
            ("hardest_braking", self.hardest_braking.unwrap_or(1.0), 0.01, 100.0, " m/s^2"),
            ("sensor_yaw", self.sensor_yaw.unwrap_or(0.0), -6.3, 6.3, " rad"),
            ("sensor_field_of_view", self.sensor_field_of_view, 0.001, 6.3, " rad"),
            ("max_braking", self.max_braking, 0.01, 100.0, " m/s^2"),
            ("predecessor_braking", self.predecessor_braking.unwrap_or(1.0), 0.01, 100.0, " m/s^2"),
            ("predecessor_lag", self.predecessor_lag.unwrap_or(0.0), 0.0, 5.0, " s"),
            ("stop_braking", self.stop_braking, 0.01, 100.0, " m/s^2"),
            ("design_speed", self.design_speed, 0.01, 150.0, " m/s"),
            ("sensor_period", self.sensor_period, 0.001, 1.0, " s"),
            ("sensor_latency", self.sensor_latency, 0.0, 1.0, " s"),
            ("sensor_range", self.sensor_range, 0.01, 10_000.0, " m"),
            ("sensor_offset", self.sensor_offset, -100.0, 100.0, " m"),
            ("range_noise", self.range_noise, 0.001, 10.0, " m"),
            ("range_rate_noise", self.range_rate_noise, 0.001, 10.0, " m/s"),
            ("range_jump", self.range_jump, 0.0, 10.0, " m"),
            ("corridor_width", self.corridor_width, 0.01, 100.0, " m"),
            ("sensor_timeout", seconds(&self.sensor_timeout), 0.001, 60.0, " s"),
            ("state_timeout", seconds(&self.state_timeout), 0.001, 60.0, " s"),
            ("cmd_vel_in_timeout", seconds(&self.cmd_vel_in_timeout), 0.001, 60.0, " s"),
        ] {
            let problem = format_args!("must be from {least} to {most}{unit}, not {value}");
            SettingError::unless((least..=most).contains(&value), parameter, problem)?;
        }
        SettingError::unless(
            seconds(&self.sensor_timeout) > self.sensor_period + self.sensor_latency,
            "sensor_timeout",
            "must be longer than sensor_period + sensor_latency",
        )?;
        self.lowest_level.validate()
    }

    /// What the vehicle tells the others that it can do.
    pub fn capability(&self) -> Capability {
        let front = self.front_bumper.unwrap_or(self.vehicle_length / 2.0);
        Capability {
            sure_braking: self.max_braking,
            hardest_braking: self.hardest_braking.unwrap_or(0.0).max(self.max_braking),
            lag: self.actuator_lag,
            dead_time: self.dead_time,
            front,
            rear: self.rear_bumper.unwrap_or(self.vehicle_length - front),
        }
    }

    /// Takes over what the controller must know of the agreement's settings.
    pub(crate) fn adopt(&mut self, agreement: &Settings) {
        self.lowest_level = agreement.levels.row(0).clone();
        self.levels.clone_from(&agreement.levels);
        self.round_length = agreement.protocol.round_length.as_secs_f64();
        self.fallback_lateness = fallback_lateness(agreement);
    }

    /// Notes which of `sensor_period`, `sensor_offset` and `sensor_timeout` were given, even if at
    /// their defaults. A timeout that was not follows the declared timing.
    #[cfg(feature = "vehicle")]
    pub(crate) fn mark_given(&mut self, [period, offset, timeout]: [bool; 3]) {
        let needed =
            super::perception::Timing::timeout_for(self.sensor_period, self.sensor_latency);
        if let (false, Ok(needed)) = (timeout, Duration::try_from_secs_f64(needed)) {
            self.sensor_timeout = self.sensor_timeout.max(needed);
        }
        self.stand_ins = StandIns {
            sensor_period: (!period).then_some(self.sensor_period),
            sensor_offset: (!offset).then_some(self.sensor_offset),
            sensor_timeout: (!timeout).then_some(self.sensor_timeout),
        };
    }

    pub(super) fn given_sensor_period(&self) -> Option<f64> {
        Some(self.sensor_period).filter(|value| self.stand_ins.sensor_period != Some(*value))
    }

    pub(super) fn given_sensor_offset(&self) -> Option<f64> {
        Some(self.sensor_offset).filter(|value| self.stand_ins.sensor_offset != Some(*value))
    }

    pub(super) fn has_given_sensor_timeout(&self) -> bool {
        self.stand_ins.sensor_timeout != Some(self.sensor_timeout)
    }

    pub(super) fn has_default_length(&self) -> bool {
        self.vehicle_length == DEFAULT_LENGTH
    }

    /// Echoes that lie closer together than this, in m, cannot be from two vehicles.
    pub(super) fn deepest_reflection(&self) -> f64 {
        (0.75 * self.vehicle_length).max(self.range_jump)
    }

    /// The longest that a vehicle goes on at a level after its radio has died, in s. The round of
    /// the last message ends, the next passes without one, and then comes the fallback.
    pub(super) fn fallback_time(&self, round_length: f64) -> f64 {
        2.0 * round_length + self.fallback_lateness
    }

    /// Comparing where two vehicles come to rest is enough only if the one ahead brakes no less.
    pub(crate) fn braking_ahead(&self) -> f64 {
        self.predecessor_braking.unwrap_or(0.0).max(self.max_braking)
    }

    /// A slower response ahead earns no credit, for the same reason.
    pub(crate) fn lag_ahead(&self) -> f64 {
        self.real_lag_ahead().min(self.actuator_lag)
    }

    pub(super) fn real_lag_ahead(&self) -> f64 {
        self.predecessor_lag.unwrap_or(self.actuator_lag)
    }
}

/// A fallback is either published, or taken by the watchdog.
fn fallback_lateness(agreement: &Settings) -> f64 {
    let protocol = &agreement.protocol;
    (protocol.sync_bound + agreement.watchdog_grace.max(protocol.max_delay)).as_secs_f64()
}
