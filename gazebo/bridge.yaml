# ros_gz_bridge entries. scene.py repeats those that name {car} for every car.
- ros_topic_name: /clock
  gz_topic_name: /world/road/clock
  ros_type_name: rosgraph_msgs/msg/Clock
  gz_type_name: gz.msgs.Clock
  direction: GZ_TO_ROS
- ros_topic_name: /{car}/odom
  gz_topic_name: /model/{car}/odometry_with_covariance
  ros_type_name: nav_msgs/msg/Odometry
  gz_type_name: gz.msgs.OdometryWithCovariance
  direction: GZ_TO_ROS
- ros_topic_name: /{car}/scan
  gz_topic_name: /world/road/model/{car}/link/chassis/sensor/front/scan
  ros_type_name: sensor_msgs/msg/LaserScan
  gz_type_name: gz.msgs.LaserScan
  direction: GZ_TO_ROS
- ros_topic_name: /{car}/drive
  gz_topic_name: /model/{car}/cmd_vel
  ros_type_name: geometry_msgs/msg/Twist
  gz_type_name: gz.msgs.Twist
  direction: ROS_TO_GZ
