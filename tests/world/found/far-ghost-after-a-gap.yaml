description: "Play with --seed 372499040"
duration: 11.0
events: [{at: 0, event: cut_in, gap: 10.04272, speed: 6.61098, vehicle: 1}, {at: 6.78, braking: 6.38353, event: stranger_brakes, lag: 0.09781, vehicle: 1}, {at: 7.11437, event: ghost, range: 11.38865, range_rate: -3.47537, vehicle: 1}]
format: 1
leader_speed: [[0, 6.61098], [1, 7.27208]]
models: {1: {dead_time: 0.09796, drag: 0.00309, input: cmd_vel, lag: 0.08198, length: 0.50537, max_acceleration: 4.91281, max_braking: 4.74591, position_error: 0.07547, rolling_resistance: 0.11787, second_lag: 0.0, speed_error: 0.00796, width: 0.3}}
parameters: {corridor_width: 0.33, design_speed: 7.93318, high.headway: 0.71666, low.headway: 0.86716, medium.headway: 0.78833, round_length: 0.1, standstill_gap: 0.82701}
radio: {jitter: 0.0, loss: 0.0, mean_burst: 0.0, outages: []}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.04262, period: 0.2, range: 34.0, range_noise: 0.01491, range_rate_noise: 0.01539, topic: front_range}
undeclared: []
vehicle: {dead_time: 0.0, drag: 0.00763, input: cmd_accel, lag: 0.09781, length: 0.53391, max_acceleration: 3.11137, max_braking: 6.38353, position_error: 0.0647, rolling_resistance: 0.06334, second_lag: 0.0, speed_error: 0.02355, width: 0.3}
vehicles: 1
