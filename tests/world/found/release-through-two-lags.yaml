description: "Play with --seed 3670864933"
duration: 80.0
events: [{at: 64.78516, event: brake}, {at: 64.8318, event: lost_frames, fault: silent, frames: 1, vehicle: 2}]
format: 1
gaps: {2: 70.41438}
leader_speed: 23.32379
models: {1: {dead_time: 0.0, drag: 0.0, input: cmd_vel, lag: 0.45316, length: 11.07542, max_acceleration: 1.08346, max_braking: 5.23308, position_error: 0.04353, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.14201, width: 2.5}, 2: {dead_time: 0.0, drag: 0.0, input: cmd_vel, lag: 0.84152, length: 15.69501, max_acceleration: 1.74153, max_braking: 3.95662, position_error: 0.16165, rolling_resistance: 0.0, second_lag: 0.69481, speed_error: 0.16615, width: 2.5}}
parameters: {close: {binding: true, headway: 0.06156, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -1.7277}, corridor_width: 2.75, design_speed: 27.98855, gossip_format: 2, high.headway: 2.89544, levels: [low, medium, high, close], low.headway: 3.97267, medium.headway: 3.18498, round_length: 0.2, standstill_gap: 2.88175}
radio: {jitter: 0.0, loss: 0.0, mean_burst: 0.00357, outages: [{duration: 0.76409, from: 2, start: 51.05}]}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.0, period: 0.2, range: 362.0, range_jump: 2.75, range_noise: 0.16657, range_rate_noise: 0.06279, topic: objects}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_vel, lag: 0.56422, length: 4.52576, max_acceleration: 4.32472, max_braking: 8.67853, position_error: 0.39872, rolling_resistance: 0.0, second_lag: 0.47061, speed_error: 0.1907, width: 1.8}
vehicles: 2
