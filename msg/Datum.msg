# What one vehicle offers for one round.

VehicleState state
uint8 level      # the highest level that it supports
uint8 reason     # why that is not the top level: a REASON_ constant of ServiceLevel
uint8[] payload  # the application's own, 64 bytes at most
