description: "Play with --seed 4227363334"
duration: 32.0
events: [{at: 26.66018, event: brake}, {at: 26.66266, distance: 1.72632, event: reflection_jump, until: 27.43041, vehicle: 2}]
format: 1
gaps: {2: 16.35771}
leader_speed: {amplitude: 0.59115, frequency: 0.1916, mean: 21.20937}
parameters: {close: {binding: true, headway: 0.03041, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -4.0}, corridor_width: 1.98, design_speed: 25.45124, gossip_format: 2, high.headway: 0.21746, levels: [low, medium, high, close], low.headway: 0.32718, medium.headway: 0.23921, round_length: 0.05, standstill_gap: 2.44436}
radio: {jitter: 0.0, loss: 0.0, mean_burst: 0.00242, outages: [{duration: 1.01749, start: 26.17, to: 2}]}
road: {slope: 0.0}
sensor: {latency: 0.01107, period: 0.2, range: 155.0, range_jump: 1.98, range_noise: 0.0889, range_rate_noise: 0.17193, topic: front_target}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_accel, lag: 0.33253, length: 3.64941, max_acceleration: 3.05855, max_braking: 8.77449, position_error: 0.4418, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.16602, width: 1.8}
vehicles: 2
