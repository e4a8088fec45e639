description: "Play with --seed 2563727267"
duration: 9.0
events: [{at: 6.01, event: brake}, {at: 6.58137, event: ghost, range: 1.82027, range_rate: -0.14114, vehicle: 2}]
format: 1
gaps: {2: 1.71626}
leader_speed: 2.05294
parameters: {corridor_width: 0.33, design_speed: 2.46353, high.headway: 0.19611, low.headway: 0.23729, medium.headway: 0.21572, round_length: 0.1, standstill_gap: 0.67337}
radio: {loss: 1, outages: []}
road: {slope: 0.0}
sensor: {latency: 0.04071, period: 0.2, range: 8.0, range_jump: 0.33, range_noise: 0.0257, range_rate_noise: 0.02815, topic: front_target}
undeclared: []
vehicle: {dead_time: 0.15236, drag: 0.0, input: cmd_accel, lag: 0.0597, length: 0.5102, max_acceleration: 4.87613, max_braking: 7.07906, position_error: 0.02214, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.01141, width: 0.3}
vehicles: 2
