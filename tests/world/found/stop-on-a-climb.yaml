description: "Play with --seed 1932102409"
duration: 56.0
events: [{at: 50.34358, event: brake}, {at: 50.13, event: ghost, range: 0.33594, range_rate: -0.39824, vehicle: 3}]
format: 1
gaps: {2: 0.81003, 3: 0.6088}
leader_speed: 0.51874
models: {1: {dead_time: 0.0, drag: 0.0, input: cmd_accel, lag: 0.29183, length: 0.35114, max_acceleration: 1.28444, max_braking: 1.75691, position_error: 0.07404, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.0052, width: 0.3}, 2: {dead_time: 0.02011, drag: 0.0, input: cmd_accel, lag: 0.07221, length: 0.72353, max_acceleration: 1.37707, max_braking: 1.24361, position_error: 0.05995, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.02696, width: 0.3}, 3: {dead_time: 0.0, drag: 0.0, input: cmd_accel, lag: 0.09732, length: 0.38878, max_acceleration: 1.74205, max_braking: 2.87794, position_error: 0.05813, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.02872, width: 0.3}}
parameters: {close: {binding: true, headway: 0.05589, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -0.56373}, corridor_width: 0.33, design_speed: 0.62249, gossip_format: 2, high.headway: 0.69708, levels: [low, medium, high, close], low.headway: 0.84347, medium.headway: 0.76679, round_length: 0.05, standstill_gap: 0.2472}
radio: {jitter: 0.0011, loss: 0.05588, mean_burst: 0.0, outages: [{duration: 1.38511, start: 50.16418}]}
road: {slope: 0.07789}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.03609, period: 0.025, range: 3.0, range_jump: 0.33, range_noise: 0.02723, range_rate_noise: 0.0191, topic: front_target}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.00459, input: cmd_accel, lag: 0.27529, length: 0.6025, max_acceleration: 1.87839, max_braking: 1.86275, position_error: 0.02745, rolling_resistance: 0.13165, second_lag: 0.04243, speed_error: 0.01145, width: 0.3}
vehicles: 3
