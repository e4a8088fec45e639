description: "Play with --seed 1747462372"
duration: 9.0
events: [{at: 5.17334, event: brake}, {at: 5.06, event: lost_frames, fault: silent, frames: 1, vehicle: 2}]
format: 1
gaps: {2: 4.15706}
leader_speed: {amplitude: 0.3962, frequency: 0.10375, mean: 4.42865}
parameters: {corridor_width: 0.33, design_speed: 5.31438, high.headway: 0.46231, low.headway: 0.55939, medium.headway: 0.50854, round_length: 0.05, standstill_gap: 0.65843}
radio: {loss: 1, outages: []}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.0, period: 0.2, range: 18.0, range_noise: 0.02776, range_rate_noise: 0.00545, topic: front_range}
undeclared: []
vehicle: {dead_time: 0.0, drag: 0.00716, input: cmd_vel, lag: 0.05158, length: 0.58933, max_acceleration: 5.27502, max_braking: 4.30444, position_error: 0.08642, rolling_resistance: 0.05789, second_lag: 0.0, speed_error: 0.02958, width: 0.3}
vehicles: 2
