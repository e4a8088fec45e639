format: 1
description: Four vehicles at 15 % loss go through a poor position fix and a radio outage.
vehicles: 4
duration: 60
leader_speed: 25
radio:
  loss: 0.15
  outages: [{start: 28, duration: 10}]
parameters:
  catch_up: 0.2
events:
  - at: 8
    until: 18
    event: position_error
    vehicle: 2
    error: 2.0
    caption: The position error of vehicle 2 grows to 2 m.
  - {at: 18, event: note, caption: Vehicle 2 has a good position again.}
  - {at: 28, event: note, caption: Every radio link dies.}
  - {at: 38, event: note, caption: The radio is back.}
