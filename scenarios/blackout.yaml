format: 1
description: Every radio link dies at 100 km/h, and nobody brakes.
vehicles: 8
duration: 70
leader_speed: 27.78
radio:
  outages: [{start: 10}]
events:
  - {at: 10, event: note, caption: The radio dies.}
