description: "Play with --seed 6203931"
duration: 66.0
events: [{at: 61.4373, event: brake}, {at: 61.67912, distance: 1.69009, event: reflection_jump, until: 62.38762, vehicle: 2}]
format: 1
gaps: {2: 22.41282}
leader_speed: {amplitude: 0.50629, frequency: 0.08329, mean: 6.86594}
parameters: {close: {binding: true, headway: 0.07094, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -1.94303}, corridor_width: 1.98, design_speed: 8.23913, gossip_format: 2, high.headway: 0.87474, levels: [low, medium, high, close], low.headway: 1.05843, medium.headway: 0.96221, round_length: 0.05, standstill_gap: 2.41234}
radio: {jitter: 0.00191, loss: 0.08934, mean_burst: 0.0, outages: [{start: 61.34, vehicle: 1}]}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.02344, period: 0.2, range: 57.0, range_jump: 1.98, range_noise: 0.03697, range_rate_noise: 0.05223, topic: front_range}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_accel, lag: 0.44461, length: 4.89225, max_acceleration: 4.15041, max_braking: 6.06836, position_error: 0.58599, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.16839, width: 1.8}
vehicles: 2
