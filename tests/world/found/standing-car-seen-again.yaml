description: "Play with --seed 1196393532"
duration: 74.0
events: [{at: 0, event: cut_in, gap: 4.60246, speed: 1.07893, vehicle: 1}, {at: 44.53434, braking: 2.75599, event: stranger_brakes, lag: 0.11785, vehicle: 1}]
format: 1
gaps: {2: 4.31852}
leader_speed: [[0, 1.07893], [1, 1.18682]]
models: {1: {dead_time: 0.0, drag: 0.0007, input: cmd_vel, lag: 0.26458, length: 0.28374, max_acceleration: 1.91868, max_braking: 1.55098, position_error: 0.08145, rolling_resistance: 0.13887, second_lag: 0.0, speed_error: 0.01858, width: 0.3}, 2: {dead_time: 0.0, drag: 0.0, input: cmd_accel, lag: 0.05486, length: 0.73678, max_acceleration: 2.12844, max_braking: 1.316, position_error: 0.0239, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.01059, width: 0.3}}
parameters: {corridor_width: 0.33, design_speed: 1.29472, gossip_format: 2, high.headway: 3.22576, low.headway: 3.90317, medium.headway: 3.54834, round_length: 0.1, standstill_gap: 0.39121}
radio: {jitter: 0.0, loss: 0.14615, mean_burst: 0.0, outages: [{start: 44.34, to: 2}]}
road: {slope: -0.03941}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.05094, period: 0.2, range: 12.0, range_noise: 0.02225, range_rate_noise: 0.02721, topic: front_range}
undeclared: []
vehicle: {dead_time: 0.03381, drag: 0.0, input: cmd_accel, lag: 0.11785, length: 0.76454, max_acceleration: 1.70185, max_braking: 2.75599, position_error: 0.05587, rolling_resistance: 0.0, second_lag: 0.02889, speed_error: 0.01552, width: 0.3}
vehicles: 2
