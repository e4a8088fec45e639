<?xml version="1.0"?>
<!-- Drives a ros2_control steering controller.
     Takes every argument of vehicle.launch.py. -->
<launch>
  <arg name="params_file" default="$(find-pkg-share platoon_agreement)/config/stacks/ros2_control.yaml"
       description="Parameters for both nodes; start from a copy of the default"/>
  <group>
    <set_remap from="odom" to="ackermann_steering_controller/odometry"/>
    <set_remap from="cmd_vel" to="ackermann_steering_controller/reference"/>
    <include file="$(find-pkg-share platoon_agreement)/launch/vehicle.launch.py"/>
  </group>
</launch>
