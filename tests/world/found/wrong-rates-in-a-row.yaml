description: "Play with --seed 851444985"
duration: 26.0
events: [{at: 19.92, event: brake}, {at: 21.42677, error: 3.09367, event: wrong_range_rate, vehicle: 2}]
format: 1
gaps: {2: 10.23458}
leader_speed: 5.45805
models: {1: {dead_time: 0.0, drag: 0.00016, input: cmd_accel, lag: 0.3664, length: 16.52654, max_acceleration: 1.2505, max_braking: 4.35423, position_error: 0.23926, rolling_resistance: 0.07204, second_lag: 0.35432, speed_error: 0.17149, width: 2.5}, 2: {dead_time: 0.33688, drag: 0.0, input: cmd_vel, lag: 0.53974, length: 17.3294, max_acceleration: 1.31629, max_braking: 5.28883, position_error: 0.1389, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.09016, width: 2.5}}
parameters: {corridor_width: 2.75, design_speed: 6.54966, high.headway: 0.68814, low.headway: 0.83265, medium.headway: 0.75695, round_length: 0.1, standstill_gap: 2.32587}
radio: {loss: 1, outages: []}
road: {slope: 0.04234}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.00899, period: 0.2, range: 32.0, range_jump: 2.75, range_noise: 0.09582, range_rate_noise: 0.07077, topic: front_target}
undeclared: []
vehicle: {dead_time: 0.0, drag: 0.0, input: cmd_vel, lag: 0.72669, length: 17.56777, max_acceleration: 1.57866, max_braking: 5.051, position_error: 0.50543, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.11073, width: 2.5}
vehicles: 2
