# The newest state known of one member.

uint32 vehicle_id
VehicleState state
