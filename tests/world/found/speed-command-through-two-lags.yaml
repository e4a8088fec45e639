description: "Play with --seed 2916382943"
duration: 41.0
events: [{at: 35.40863, event: brake}]
format: 1
gaps: {2: 12.29968}
leader_speed: 3.6619
models: {1: {dead_time: 0.02056, drag: 0.0, input: cmd_accel, lag: 0.14128, length: 0.56719, max_acceleration: 5.30652, max_braking: 4.14872, position_error: 0.07724, rolling_resistance: 0.0, second_lag: 0.05427, speed_error: 0.01316, width: 0.3}, 2: {dead_time: 0.13805, drag: 0.00311, input: cmd_vel, lag: 0.29096, length: 0.54148, max_acceleration: 5.538, max_braking: 6.45948, position_error: 0.05298, rolling_resistance: 0.13928, second_lag: 0.22941, speed_error: 0.02386, width: 0.3}}
parameters: {close: {binding: true, headway: 0.05658, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -2.38659}, corridor_width: 0.33, design_speed: 4.39428, gossip_format: 2, high.headway: 3.26711, levels: [low, medium, high, close], low.headway: 3.9532, medium.headway: 3.59382, round_length: 0.1, standstill_gap: 0.33585}
radio: {jitter: 0.0, loss: 0.10668, mean_burst: 0.00343, outages: [{start: 34.81}]}
road: {slope: 0.0502}
sensor: {latency: 0.0, period: 0.025, range: 37.0, range_jump: 0.33, range_noise: 0.02437, range_rate_noise: 0.00653, topic: front_target}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_accel, lag: 0.2464, length: 0.59773, max_acceleration: 4.41221, max_braking: 7.61236, position_error: 0.03739, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.02455, width: 0.3}
vehicles: 2
