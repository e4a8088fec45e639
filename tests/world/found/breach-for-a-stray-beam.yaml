description: "Play with --seed 2292620904"
duration: 33.0
events: [{at: 29.38634, event: brake}, {at: 29.90547, event: lost_frames, fault: blind, frames: 1, vehicle: 2}]
format: 1
gaps: {2: 7.20774, 3: 7.20774}
leader_speed: 5.91022
parameters: {close: {binding: true, headway: 0.04584, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -1.5984}, corridor_width: 0.33, design_speed: 7.09226, gossip_format: 2, high.headway: 0.70958, levels: [low, medium, high, close], low.headway: 0.85859, medium.headway: 0.78054, round_length: 0.1, standstill_gap: 0.31051}
radio: {jitter: 0.00269, loss: 0.0407, mean_burst: 0.00574, outages: [{start: 29.01}]}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.01835, period: 0.07, range: 34.0, range_noise: 0.01489, range_rate_noise: 0.02996, topic: front_range}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.0095, input: cmd_accel, lag: 0.07571, length: 0.5558, max_acceleration: 4.99458, max_braking: 5.00704, position_error: 0.00862, rolling_resistance: 0.10388, second_lag: 0.0, speed_error: 0.02645, width: 0.3}
vehicles: 3
