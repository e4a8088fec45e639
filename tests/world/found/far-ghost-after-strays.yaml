description: "Play with --seed 3383273347"
duration: 35.0
events: [{at: 30.21372, event: brake}, {at: 30.70309, event: ghost, range: 6.89576, range_rate: -5.26906, vehicle: 2}]
format: 1
gaps: {2: 13.11807}
leader_speed: 7.24359
parameters: {close: {binding: true, headway: 0.04382, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -1.64143}, corridor_width: 0.33, design_speed: 8.69231, gossip_format: 2, high.headway: 1.70599, levels: [low, medium, high, close], low.headway: 2.06425, medium.headway: 1.87659, round_length: 0.2, standstill_gap: 0.76058}
radio: {jitter: 0.0, loss: 0.0, mean_burst: 0.00424, outages: [{start: 29.29, vehicle: 2}]}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.04154, period: 0.2, range: 47.0, range_noise: 0.02471, range_rate_noise: 0.02233, topic: front_range}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_accel, lag: 0.18196, length: 0.56474, max_acceleration: 4.40415, max_braking: 3.00281, position_error: 0.03874, rolling_resistance: 0.0, second_lag: 0.06229, speed_error: 0.01885, width: 0.3}
vehicles: 2
