# Beside Nav2, with robot_localization's world_frame set to map.
/**:
  ros__parameters:
    shared_frame: map
    stamped_cmd_vel: false    # as Nav2's enable_stamped_cmd_vel, which Jazzy leaves off
    require_cmd_vel_in: true  # stand until Nav2 has a goal
    front_sensor: scan
