description: "Play with --seed 2338740030"
duration: 11.0
events: [{at: 7.40416, event: brake}, {at: 7.73085, error: 2.52968, event: wrong_range_rate, vehicle: 2}]
format: 1
gaps: {2: 7.96999}
leader_speed: {amplitude: 0.71206, frequency: 0.07657, mean: 11.28009}
parameters: {corridor_width: 1.98, design_speed: 13.53611, high.headway: 0.55854, low.headway: 0.68042, medium.headway: 0.61439, round_length: 0.1, standstill_gap: 1.66961}
radio: {jitter: 0.0, loss: 0.19613, mean_burst: 0.0, outages: [{from: 1, start: 6.74}]}
road: {slope: 0.0}
sensor: {artefacts: {ghosts: 0.1, misses: 0.1, silences: 0.1, stray_beams: 1, wrong_range_rates: 0.1}, latency: 0.0, period: 0.2, range: 42.0, range_noise: 0.19279, range_rate_noise: 0.06751, topic: objects}
undeclared: []
vehicle: {dead_time: 0.0, drag: 0.00034, input: cmd_accel, lag: 0.21155, length: 3.71591, max_acceleration: 4.90079, max_braking: 7.50825, position_error: 0.37337, rolling_resistance: 0.06674, second_lag: 0.0, speed_error: 0.02616, width: 1.8}
vehicles: 2
