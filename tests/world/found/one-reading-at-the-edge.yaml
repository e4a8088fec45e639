description: "Play with --seed 3840873568"
duration: 11.0
events: [{at: 6.71189, event: brake}]
format: 1
gaps: {2: 12.44881}
leader_speed: 16.12267
parameters: {corridor_width: 1.98, design_speed: 19.3472, high.headway: 0.66004, low.headway: 1.0045, medium.headway: 0.72604, round_length: 0.1, standstill_gap: 1.8072}
radio: {jitter: 0.00015, loss: 0.0, mean_burst: 0.0, outages: [{start: 5.97}]}
road: {slope: 0.0562}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.01902, period: 0.2, range: 69.0, range_noise: 0.19085, range_rate_noise: 0.07656, topic: objects}
undeclared: []
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_vel, lag: 0.40429, length: 4.6218, max_acceleration: 4.58153, max_braking: 8.59401, position_error: 0.47688, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.16996, width: 1.8}
vehicles: 2
