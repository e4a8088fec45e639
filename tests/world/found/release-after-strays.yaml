description: "Play with --seed 798969419"
duration: 54.0
events: [{at: 45.4, event: brake}, {at: 45.53697, event: lost_frames, fault: silent, frames: 1, vehicle: 2}]
format: 1
gaps: {2: 80.83494}
leader_speed: 24.90632
parameters: {close: {binding: true, headway: 0.0204, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -2.84717}, corridor_width: 2.75, design_speed: 29.88758, gossip_format: 2, high.headway: 3.17895, levels: [low, medium, high, close], low.headway: 3.84654, medium.headway: 3.49685, round_length: 0.1, standstill_gap: 1.65899}
radio: {jitter: 0.00277, loss: 0.0961, mean_burst: 0.00881, outages: [{start: 45.68466}]}
road: {slope: -0.04979}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.07826, period: 0.2, range: 268.0, range_noise: 0.11985, range_rate_noise: 0.18103, topic: front_range}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.32522, drag: 0.00016, input: cmd_vel, lag: 0.51654, length: 13.78414, max_acceleration: 1.04822, max_braking: 5.26483, position_error: 0.45042, rolling_resistance: 0.09445, second_lag: 0.0, speed_error: 0.187, width: 2.5}
vehicles: 2
