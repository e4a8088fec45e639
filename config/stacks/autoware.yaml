# Beside Autoware's planning simulator, whose odometry has a covariance of zero.
# On a real vehicle delete both assumed errors: the localiser's covariance is the evidence.
/**:
  ros__parameters:
    shared_frame: map
    assumed_position_error: 0.1  # m
    assumed_speed_error: 0.1     # m/s
