description: "Play with --seed 1215994754"
duration: 66.0
events: [{at: 61.60466, event: brake}, {at: 61.38978, event: ghost, range: 4.45748, range_rate: -24.64338, vehicle: 2}]
format: 1
gaps: {2: 21.99639}
leader_speed: 34.10125
parameters: {close: {binding: true, headway: 0.04285, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -1.89753}, corridor_width: 1.98, design_speed: 40.9215, gossip_format: 2, high.headway: 0.30527, levels: [low, medium, high, close], low.headway: 0.42565, medium.headway: 0.3358, round_length: 0.1, standstill_gap: 1.50154}
radio: {jitter: 0.0, loss: 0.18327, mean_burst: 0.0134, outages: [{start: 61.21, vehicle: 2}]}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.0, period: 0.1, range: 682.0, range_jump: 1.98, range_noise: 0.19173, range_rate_noise: 0.03499, topic: objects}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_vel, lag: 0.57213, length: 3.74949, max_acceleration: 2.8363, max_braking: 5.965, position_error: 0.09488, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.02465, width: 1.8}
vehicles: 2
