description: "Play with --seed 66351977"
duration: 66.0
events: [{at: 63.04691, event: brake}, {at: 63.46606, distance: 0.19439, event: reflection_jump, until: 64.34752, vehicle: 2}]
format: 1
gaps: {2: 8.54079}
leader_speed: 1.29682
models: {1: {dead_time: 0.0, drag: 0.0, input: cmd_accel, lag: 0.17795, length: 0.67869, max_acceleration: 1.09898, max_braking: 2.84446, position_error: 0.07257, rolling_resistance: 0.0, second_lag: 0.15404, speed_error: 0.01814, width: 0.3}, 2: {dead_time: 0.10026, drag: 0.0099, input: cmd_vel, lag: 0.26424, length: 0.78054, max_acceleration: 1.48174, max_braking: 2.87815, position_error: 0.06661, rolling_resistance: 0.11962, second_lag: 0.0, speed_error: 0.00533, width: 0.3}}
parameters: {close: {binding: true, headway: 0.03018, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -1.42342}, corridor_width: 0.33, design_speed: 1.55618, gossip_format: 2, high.headway: 1.98493, levels: [low, medium, high, close], low.headway: 2.40176, medium.headway: 2.18342, round_length: 0.2, standstill_gap: 0.23725}
radio: {jitter: 0.00162, loss: 0.0, mean_burst: 0.00821, outages: [{start: 62.06, vehicle: 1}]}
road: {slope: -0.07884}
sensor: {latency: 0.0, period: 0.1, range: 10.0, range_jump: 0.33, range_noise: 0.02521, range_rate_noise: 0.02002, topic: scan}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.00591, input: cmd_accel, lag: 0.11801, length: 0.42433, max_acceleration: 1.69181, max_braking: 1.24887, position_error: 0.08226, rolling_resistance: 0.07862, second_lag: 0.0, speed_error: 0.00951, width: 0.3}
vehicles: 2
