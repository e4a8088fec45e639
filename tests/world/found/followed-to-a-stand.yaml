description: "Play with --seed 4023581756"
duration: 16.0
events: [{at: 6.17, event: brake}, {at: 8.42884, distance: 1.20818, event: reflection_jump, until: 9.34626, vehicle: 2}]
format: 1
gaps: {2: 81.02089}
leader_speed: 27.45943
models: {1: {dead_time: 0.25484, drag: 0.00038, input: cmd_accel, lag: 0.53687, length: 4.93503, max_acceleration: 2.85587, max_braking: 8.55705, position_error: 0.04029, rolling_resistance: 0.05699, second_lag: 0.0, speed_error: 0.12741, width: 1.8}, 2: {dead_time: 0.10381, drag: 0.0, input: cmd_vel, lag: 0.15028, length: 4.93534, max_acceleration: 3.3686, max_braking: 5.55876, position_error: 0.5818, rolling_resistance: 0.0, second_lag: 0.0, speed_error: 0.17159, width: 1.8}}
parameters: {corridor_width: 1.98, design_speed: 32.95132, high.headway: 1.8233, low.headway: 2.57596, medium.headway: 2.00563, round_length: 0.1, standstill_gap: 1.60822}
radio: {loss: 1, outages: []}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.06939, period: 0.2, range: 217.0, range_noise: 0.16928, range_rate_noise: 0.18308, topic: objects}
undeclared: []
vehicle: {dead_time: 0.03176, drag: 0.00031, input: cmd_vel, lag: 0.26501, length: 3.67808, max_acceleration: 3.2116, max_braking: 6.33482, position_error: 0.33522, rolling_resistance: 0.07687, second_lag: 0.20456, speed_error: 0.03079, width: 1.8}
vehicles: 2
