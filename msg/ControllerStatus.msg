# What the controller is doing, and whether its vehicle can cooperate.

std_msgs/Header header
uint8 limit_reason  # a REASON_ constant of ServiceLevel; unless NONE, the vehicle offers the lowest level
