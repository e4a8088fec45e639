description: "Play with --seed 602350603"
duration: 36.0
events: [{at: 34.92, event: brake}]
format: 1
gaps: {2: 0.75563}
leader_speed: 0.20252
models: {1: {dead_time: 0.0, drag: 0.00948, input: cmd_accel, lag: 0.10048, length: 0.69874, max_acceleration: 1.81784, max_braking: 1.24131, position_error: 0.0533, rolling_resistance: 0.14401, second_lag: 0.08934, speed_error: 0.01474, width: 0.3}, 2: {dead_time: 0.15701, drag: 0.0, input: cmd_accel, lag: 0.25881, length: 0.40584, max_acceleration: 1.60122, max_braking: 1.24402, position_error: 0.03182, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.01488, width: 0.3}}
parameters: {corridor_width: 0.33, design_speed: 0.24302, gossip_format: 2, high.headway: 2.73204, low.headway: 3.30576, medium.headway: 3.00524, round_length: 0.2, standstill_gap: 0.20234}
radio: {jitter: 0.0, loss: 0.0, mean_burst: 0.00499, outages: []}
road: {slope: -0.07507}
sensor: {latency: 0.05304, period: 0.05, range: 3.0, range_jump: 0.33, range_noise: 0.02305, range_rate_noise: 0.01247, topic: objects}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.04629, drag: 0.00178, input: cmd_accel, lag: 0.17325, length: 0.66366, max_acceleration: 2.27317, max_braking: 2.64035, position_error: 0.00711, rolling_resistance: 0.13807, second_lag: 0.15269, speed_error: 0.01765, width: 0.3}
vehicles: 2
