# For a ros2_control steering controller, on its wheel odometry alone. That is in the odom frame,
# so the level reaches medium; for high, remap odom to a localiser in the map frame.
/**:
  ros__parameters:
    stamped_cmd_vel: true
    assumed_speed_error: 0.2  # m/s, while twist_covariance_diagonal starts with 0
    require_front_sensor: true
