description: "Play with --seed 4211382482"
duration: 8.0
events: [{at: 0, event: cut_in, gap: 3.77904, speed: 6.28045, vehicle: 1}, {at: 5.13, braking: 5.67325, event: stranger_brakes, lag: 0.17482, vehicle: 1}, {at: 5.428, event: lost_frames, fault: silent, frames: 2, vehicle: 1}]
format: 1
gaps: {2: 3.97374}
leader_speed: [[0, 6.28045], [1, 6.9085]]
parameters: {corridor_width: 0.33, design_speed: 7.53654, high.headway: 0.35121, low.headway: 0.42496, medium.headway: 0.38633, round_length: 0.2, standstill_gap: 0.78955}
radio: {jitter: 0.0028, loss: 0.1192, mean_burst: 0.0106, outages: []}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.0, period: 0.2, range: 21.0, range_jump: 0.33, range_noise: 0.01703, range_rate_noise: 0.01324, topic: front_target}
undeclared: []
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_vel, lag: 0.17482, length: 0.5225, max_acceleration: 4.69065, max_braking: 5.67325, position_error: 0.03589, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.01594, width: 0.3}
vehicles: 2
