description: "Play with --seed 2623984260"
duration: 97.0
events: [{at: 61.21, event: brake}, {at: 63.49743, event: stray_beam, range: 24.52396, vehicle: 3}]
format: 1
gaps: {2: 16.46824, 3: 16.46824}
leader_speed: 5.73975
parameters: {close: {binding: true, headway: 0.06926, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -1.72553}, corridor_width: 0.33, design_speed: 6.8877, gossip_format: 2, high.headway: 2.7278, levels: [low, medium, high, close], low.headway: 3.30064, medium.headway: 3.00058, round_length: 0.05, standstill_gap: 0.81135}
radio: {jitter: 0.0, loss: 0.0, mean_burst: 0.0046, outages: []}
road: {slope: 0.01846}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.03326, period: 0.2, range: 51.0, range_jump: 0.33, range_noise: 0.00634, range_rate_noise: 0.0214, topic: front_range}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.11878, drag: 0.0, input: cmd_vel, lag: 0.12287, length: 0.50803, max_acceleration: 3.52131, max_braking: 4.0404, position_error: 0.02368, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.01264, width: 0.3}
vehicles: 3
