<?xml version="1.0"?>
<!-- Agreement beside Autoware, which keeps the driving.
     Takes every argument of vehicle.launch.py. -->
<launch>
  <arg name="params_file" default="$(find-pkg-share platoon_agreement)/config/stacks/autoware.yaml"
       description="Parameters for both nodes; start from a copy of the default"/>
  <arg name="controller" default="false" description="Autoware has its own"/>
  <group>
    <set_remap from="odom" to="/localization/kinematic_state"/>
    <include file="$(find-pkg-share platoon_agreement)/launch/vehicle.launch.py"/>
  </group>
</launch>
