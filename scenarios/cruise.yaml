format: 1
description: Eight vehicles hold 100 km/h.
vehicles: 8
duration: 60
leader_speed: 27.78
