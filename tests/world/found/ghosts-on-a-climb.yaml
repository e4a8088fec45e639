description: "Play with --seed 1625569297"
duration: 90.0
events: [{at: 0, event: cut_in, gap: 56.71853, speed: 8.80982, vehicle: 1}, {at: 65.86627, braking: 6.61336, event: stranger_brakes, lag: 0.34247, vehicle: 1}]
format: 1
gaps: {2: 47.19961}
leader_speed: [[0, 8.80982], [1, 9.6908]]
models: {1: {dead_time: 0.0, drag: 0.0001, input: cmd_accel, lag: 0.86833, length: 15.15664, max_acceleration: 1.2424, max_braking: 3.65171, position_error: 0.03782, rolling_resistance: 0.10316, second_lag: 0.0, speed_error: 0.11434, width: 2.5}, 2: {dead_time: 0.0, drag: 0.00015, input: cmd_accel, lag: 0.41191, length: 12.53882, max_acceleration: 1.79619, max_braking: 5.47239, position_error: 0.43478, rolling_resistance: 0.11931, second_lag: 0.0, speed_error: 0.19193, width: 2.5}}
parameters: {close: {binding: true, headway: 0.06964, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -1.62077}, corridor_width: 2.75, design_speed: 10.57178, gossip_format: 2, high.headway: 5.14517, levels: [low, medium, high, close], low.headway: 6.22566, medium.headway: 5.65969, round_length: 0.05, standstill_gap: 1.87159}
radio: {jitter: 0.00243, loss: 0.0, mean_burst: 0.00884, outages: [{duration: 1.27634, start: 60.54}]}
road: {slope: 0.0747}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.02662, period: 0.2, range: 132.0, range_noise: 0.15735, range_rate_noise: 0.03603, topic: front_range}
undeclared: []
vehicle: {dead_time: 0.07597, drag: 0.0, input: cmd_accel, lag: 0.34247, length: 3.56057, max_acceleration: 4.75228, max_braking: 6.61336, position_error: 0.28709, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.04165, width: 1.8}
vehicles: 2
