format: 1
description: A stranger drives between vehicles 2 and 3 for 20 s at 100 km/h.
vehicles: 4
duration: 90
leader_speed: 27.78
events:
  - {at: 10, until: 30, event: cut_in, vehicle: 3, caption: A stranger cuts in ahead of vehicle 3.}
  - {at: 30, event: note, caption: The stranger leaves.}
