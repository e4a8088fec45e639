description: "Play with --seed 619261567"
duration: 79.0
events: [{at: 63.42073, event: brake}, {at: 64.00326, event: lost_frames, fault: silent, frames: 1, vehicle: 2}]
format: 1
gaps: {2: 43.10301, 3: 43.10301}
leader_speed: 30.813
models: {1: {dead_time: 0.0, drag: 0.0, input: cmd_vel, lag: 0.59199, length: 4.19273, max_acceleration: 4.38687, max_braking: 6.14918, position_error: 0.27191, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.15473, width: 1.8}, 2: {dead_time: 0.24105, drag: 0.00034, input: cmd_accel, lag: 0.59798, length: 4.08251, max_acceleration: 4.44562, max_braking: 6.51107, position_error: 0.1808, rolling_resistance: 0.12253, second_lag: 0.0, speed_error: 0.07046, width: 1.8}, 3: {dead_time: 0.0, drag: 0.0003, input: cmd_accel, lag: 0.41129, length: 5.17319, max_acceleration: 2.895, max_braking: 6.80616, position_error: 0.53245, rolling_resistance: 0.05593, second_lag: 0.0, speed_error: 0.17504, width: 1.8}}
parameters: {close: {binding: true, headway: 0.09186, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -2.49798}, corridor_width: 1.98, design_speed: 36.9756, gossip_format: 2, high.headway: 1.34285, levels: [low, medium, high, close], low.headway: 1.62485, medium.headway: 1.47714, round_length: 0.1, standstill_gap: 1.72577}
radio: {jitter: 0.0, loss: 0.17121, mean_burst: 0.0, outages: [{start: 62.45}]}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.0, period: 0.2, range: 442.0, range_jump: 1.98, range_noise: 0.17125, range_rate_noise: 0.04241, topic: front_target}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.13299, drag: 0.0, input: cmd_accel, lag: 0.31325, length: 3.76006, max_acceleration: 3.6171, max_braking: 7.82543, position_error: 0.0389, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.16703, width: 1.8}
vehicles: 3
