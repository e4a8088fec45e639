description: "Play with --seed 2200158618"
duration: 69.0
events: [{at: 0, event: cut_in, gap: 2.6904, speed: 1.51523, vehicle: 1}, {at: 61.6, braking: 3.57388, event: stranger_brakes, lag: 0.2283, vehicle: 1}, {at: 61.76358, event: stray_beam, range: 1.19339, vehicle: 1}]
format: 1
gaps: {2: 2.3819}
leader_speed: [[0, 1.51523], [1, 1.66675]]
models: {1: {dead_time: 0.0, drag: 0.00365, input: cmd_vel, lag: 0.16899, length: 0.54856, max_acceleration: 4.80122, max_braking: 3.99866, position_error: 0.04565, rolling_resistance: 0.05218, second_lag: 0.0, speed_error: 0.01314, width: 0.3}, 2: {dead_time: 0.19993, drag: 0.0, input: cmd_accel, lag: 0.11905, length: 0.58858, max_acceleration: 5.69826, max_braking: 7.98352, position_error: 0.07716, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.01068, width: 0.3}}
parameters: {corridor_width: 0.33, design_speed: 1.81828, high.headway: 0.96952, low.headway: 1.17312, medium.headway: 1.06647, round_length: 0.1, standstill_gap: 0.91285}
radio: {jitter: 0.0, loss: 0.16315, mean_burst: 0.0, outages: []}
road: {slope: 0.07897}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.0, period: 0.2, range: 9.0, range_noise: 0.02322, range_rate_noise: 0.02119, topic: front_range}
undeclared: []
vehicle: {dead_time: 0.0, drag: 0.00127, input: cmd_vel, lag: 0.2283, length: 0.50007, max_acceleration: 4.34963, max_braking: 3.57388, position_error: 0.01431, rolling_resistance: 0.11583, second_lag: 0.03397, speed_error: 0.00629, width: 0.3}
vehicles: 2
