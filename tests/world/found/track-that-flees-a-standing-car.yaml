description: "Play with --seed 1222964560"
duration: 70.0
events: [{at: 61.55, event: brake}, {at: 64.30734, event: lost_frames, fault: silent, frames: 2, vehicle: 2}]
format: 1
gaps: {2: 9.15998, 3: 4.20155}
leader_speed: {amplitude: 0.38022, frequency: 0.0555, mean: 6.13667}
models: {1: {dead_time: 0.15212, drag: 0.0, input: cmd_accel, lag: 0.23183, length: 0.52794, max_acceleration: 5.05265, max_braking: 3.55882, position_error: 0.07918, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.00998, width: 0.3}, 2: {dead_time: 0.09463, drag: 0.0, input: cmd_accel, lag: 0.252, length: 0.54127, max_acceleration: 3.83632, max_braking: 3.20428, position_error: 0.04984, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.02059, width: 0.3}, 3: {dead_time: 0.0, drag: 0.0, input: cmd_vel, lag: 0.10099, length: 0.57785, max_acceleration: 3.27054, max_braking: 7.65392, position_error: 0.00799, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.02279, width: 0.3}}
parameters: {close: {binding: true, headway: 0.08033, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -1.69099}, corridor_width: 0.33, design_speed: 7.364, gossip_format: 2, high.headway: 0.44537, levels: [low, medium, high, close], low.headway: 0.5389, medium.headway: 0.48991, round_length: 0.1, standstill_gap: 0.83252}
radio: {jitter: 0.0, loss: 0.0, mean_burst: 0.0, outages: []}
road: {slope: 0.05862}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.0, period: 0.2, range: 38.0, range_noise: 0.00682, range_rate_noise: 0.00817, topic: front_range}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.00836, input: cmd_accel, lag: 0.27204, length: 0.51394, max_acceleration: 3.80963, max_braking: 6.31454, position_error: 0.06265, rolling_resistance: 0.10482, second_lag: 0.0, speed_error: 0.01427, width: 0.3}
vehicles: 3
