description: "Play with --seed 1612358643"
duration: 11.0
events: [{at: 5.9168, event: brake}, {at: 6.30275, error: 2.45361, event: wrong_range_rate, vehicle: 2}]
format: 1
gaps: {2: 9.78851, 3: 9.78851}
leader_speed: 14.04762
parameters: {corridor_width: 1.98, design_speed: 16.85714, high.headway: 0.21195, low.headway: 0.27417, medium.headway: 0.23315, round_length: 0.05, standstill_gap: 1.89375}
radio: {jitter: 0.00067, loss: 0.0335, mean_burst: 0.0, outages: [{start: 5.27}]}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.0, period: 0.2, range: 53.0, range_noise: 0.17326, range_rate_noise: 0.12084, topic: objects}
undeclared: []
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_vel, lag: 0.20199, length: 5.438, max_acceleration: 4.75838, max_braking: 6.982, position_error: 0.52313, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.13139, width: 1.8}
vehicles: 3
