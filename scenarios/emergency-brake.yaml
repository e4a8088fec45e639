format: 1
description: The leader brakes at 8 m/s² from 100 km/h.
vehicles: 8
duration: 25
leader_speed: 27.78
events:
  - {at: 10, event: brake, caption: The leader brakes in full.}
