description: "Play with --seed 915057259"
duration: 29.0
events: [{at: 0, event: cut_in, gap: 0.70388, speed: 0.98739, vehicle: 1}, {at: 25.24242, braking: 2.61019, event: stranger_brakes, lag: 0.05809, vehicle: 1}, {at: 25.36377, distance: 0.26031, event: reflection_jump, until: 25.74498, vehicle: 1}]
format: 1
gaps: {2: 1.30072}
leader_speed: [[0, 0.98739], [1, 1.08613]]
parameters: {close: {binding: true, headway: 0.05817, max_acceleration: 2, max_position_error: 1, max_speed_error: 0.5, min_acceleration: -0.90678}, corridor_width: 0.33, design_speed: 1.18487, gossip_format: 2, high.headway: 0.33103, levels: [low, medium, high, close], low.headway: 0.40054, medium.headway: 0.36413, round_length: 0.1, standstill_gap: 0.30839}
radio: {jitter: 0.00027, loss: 0.0, mean_burst: 0.0, outages: [{start: 25.15, to: 2}]}
road: {slope: -0.05411}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.02669, period: 0.1, range: 4.0, range_jump: 0.33, range_noise: 0.01601, range_rate_noise: 0.02387, topic: objects}
undeclared: []
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_accel, lag: 0.05809, length: 0.34935, max_acceleration: 2.49827, max_braking: 2.61019, position_error: 0.01734, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.00692, width: 0.3}
vehicles: 2
