description: "Play with --seed 3840505491"
duration: 29.0
events: [{at: 25.38692, event: brake}, {at: 25.63026, event: lost_frames, fault: blind, frames: 2, vehicle: 2}]
format: 1
gaps: {2: 18.96825}
leader_speed: 23.84038
parameters: {close: {binding: true, headway: 0.04136, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -2.4506}, corridor_width: 1.98, design_speed: 28.60846, gossip_format: 2, high.headway: 0.68877, levels: [low, medium, high, close], low.headway: 1.07607, medium.headway: 0.75765, round_length: 0.1, standstill_gap: 2.54771}
radio: {jitter: 0.00015, loss: 0.18259, mean_burst: 0.01487, outages: [{start: 24.98, vehicle: 2}]}
road: {slope: 0.0}
sensor: {latency: 0.07117, period: 0.2, range: 280.0, range_noise: 0.19364, range_rate_noise: 0.05473, topic: objects}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_accel, lag: 0.52484, length: 4.45278, max_acceleration: 2.83686, max_braking: 7.78538, position_error: 0.38853, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.07146, width: 1.8}
vehicles: 2
