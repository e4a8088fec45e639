format: 1
description: >-
  The paper's example at the medium level. Vehicle 2 stops hearing vehicle 3, and a second later
  vehicle 1, which brakes in full at that moment.
vehicles: 3
duration: 25
leader_speed: 27.78
headway: 0.9
vehicle: {position_error: 2.0}
radio:
  outages:
    - {start: 10, duration: 6, from: 3, to: 2}
    - {start: 11, duration: 5, from: 1, to: 2}
events:
  - {at: 10, event: note, caption: Vehicle 2 stops hearing vehicle 3.}
  - {at: 11, event: brake, caption: "Vehicle 2 stops hearing vehicle 1, which brakes in full."}
