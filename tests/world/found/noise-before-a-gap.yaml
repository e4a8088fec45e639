description: "Play with --seed 3551678810"
duration: 12.0
events: [{at: 5.72874, event: brake}, {at: 6.15599, event: lost_frames, fault: blind, frames: 2, vehicle: 2}]
format: 1
gaps: {2: 18.28618, 3: 18.28618}
leader_speed: {amplitude: 0.59218, frequency: 0.15843, mean: 22.38488}
parameters: {corridor_width: 1.98, design_speed: 26.86186, gossip_format: 2, high.headway: 0.53499, low.headway: 0.74236, medium.headway: 0.58849, round_length: 0.1, standstill_gap: 2.75107}
radio: {jitter: 0.0018, loss: 0.0, mean_burst: 0.01459, outages: [{start: 5.54}]}
road: {slope: 0.0}
sensor: {latency: 0.01923, period: 0.2, range: 94.0, range_jump: 1.98, range_noise: 0.15765, range_rate_noise: 0.17797, topic: front_target}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_accel, lag: 0.23341, length: 4.19084, max_acceleration: 4.88455, max_braking: 6.00204, position_error: 0.07604, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.16212, width: 1.8}
vehicles: 3
