format: 1
description: The leader swings by 10 km/h around 100 km/h at 0.2 Hz.
vehicles: 8
duration: 70
leader_speed: {mean: 27.78, amplitude: 2.78, frequency: 0.2, start: 10}
# The swing peaks at 3.5 m/s², which takes a command of 4.1 m/s² through the lag. The default
# bounds would clip it, and a clipped wave flatters any controller, so this scenario widens them.
parameters:
  low.max_acceleration: 4.5
  medium.max_acceleration: 4.5
  high.max_acceleration: 4.5
  high.min_acceleration: -4.5
  catch_up: 0.2
