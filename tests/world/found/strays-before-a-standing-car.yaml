description: "Play with --seed 3826756786"
duration: 56.0
events: [{at: 38.78, event: brake}]
format: 1
gaps: {2: 23.09196, 3: 26.48298}
leader_speed: 24.04978
models: {1: {dead_time: 0.1444, drag: 0.0, input: cmd_accel, lag: 0.49277, length: 4.51365, max_acceleration: 4.15597, max_braking: 6.25449, position_error: 0.4525, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.062, width: 1.8}, 2: {dead_time: 0.06228, drag: 0.00038, input: cmd_vel, lag: 0.32547, length: 5.46657, max_acceleration: 4.66236, max_braking: 7.16243, position_error: 0.50681, rolling_resistance: 0.09054, second_lag: 0.0, speed_error: 0.05092, width: 1.8}, 3: {dead_time: 0.07126, drag: 0.0, input: cmd_vel, lag: 0.20968, length: 3.83359, max_acceleration: 3.69496, max_braking: 7.84039, position_error: 0.31799, rolling_resistance: 0.0, second_lag: 0.19885, speed_error: 0.1679, width: 1.8}}
parameters: {corridor_width: 2.75, design_speed: 28.85974, gossip_format: 2, high.headway: 0.74734, low.headway: 1.05771, medium.headway: 0.82207, round_length: 0.05, standstill_gap: 1.63956}
radio: {jitter: 0.0, loss: 0.0, mean_burst: 0.0, outages: []}
road: {slope: 0.03832}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.0, period: 0.2, range: 142.0, range_noise: 0.03252, range_rate_noise: 0.19231, topic: front_range}
undeclared: [predecessor_braking, predecessor_lag]
vehicle: {dead_time: 0.0, drag: 0.00017, input: cmd_accel, lag: 0.68761, length: 16.38714, max_acceleration: 1.62562, max_braking: 6.20839, position_error: 0.52919, rolling_resistance: 0.13973, second_lag: 0.0, speed_error: 0.17045, width: 2.5}
vehicles: 3
