format: 1
description: Every radio link dies just as the leader brakes at 8 m/s² from 100 km/h.
vehicles: 8
duration: 25
leader_speed: 27.78
radio:
  outages: [{start: 10}]
events:
  - {at: 10, event: brake, caption: "The radio dies, and the leader brakes in full."}
