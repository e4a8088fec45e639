description: "Play with --seed 3018895570"
duration: 12.0
events: [{at: 0, event: cut_in, gap: 29.99024, speed: 32.72124, vehicle: 1}, {at: 4.84, braking: 6.75397, event: stranger_brakes, lag: 0.3166, vehicle: 1}, {at: 5.29939, error: 1.76436, event: wrong_range_rate, vehicle: 1}]
format: 1
gaps: {2: 20.43564}
leader_speed: [[0, 32.72124], [1, 35.99336]]
parameters: {corridor_width: 1.98, design_speed: 39.26549, high.headway: 0.21196, low.headway: 0.32288, medium.headway: 0.23316, round_length: 0.1, standstill_gap: 2.17719}
radio: {jitter: 0.00175, loss: 0.07984, mean_burst: 0.0, outages: []}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.0, period: 0.2, range: 126.0, range_jump: 1.98, range_noise: 0.02612, range_rate_noise: 0.05376, topic: objects}
undeclared: []
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_vel, lag: 0.3166, length: 4.6905, max_acceleration: 4.48687, max_braking: 6.75397, position_error: 0.48316, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.06121, width: 1.8}
vehicles: 2
