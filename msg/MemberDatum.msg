# One member's entry in an agreed snapshot.

uint32 vehicle_id
uint8 level         # the level that it offered
uint8 reason        # why that is not the top level: a REASON_ constant of ServiceLevel
VehicleState state  # one to two rounds old: follow a car by the peers topic instead
uint8[] payload     # the application's own, 64 bytes at most
