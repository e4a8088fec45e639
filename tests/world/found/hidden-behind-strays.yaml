description: "Play with --seed 3967001209"
duration: 20.0
events: [{at: 12.35, event: brake}]
format: 1
gaps: {2: 75.4655}
leader_speed: 33.43508
parameters: {corridor_width: 1.98, design_speed: 40.1221, high.headway: 1.74293, low.headway: 2.18781, medium.headway: 1.91722, round_length: 0.1, standstill_gap: 2.3159}
radio: {loss: 1, outages: []}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.02333, period: 0.2, range: 218.0, range_noise: 0.11314, range_rate_noise: 0.1744, topic: front_range}
undeclared: []
vehicle: {dead_time: 0.27825, drag: 0.0, input: cmd_vel, lag: 0.44176, length: 4.5492, max_acceleration: 2.83382, max_braking: 7.72448, position_error: 0.30682, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.05207, width: 1.8}
vehicles: 2
