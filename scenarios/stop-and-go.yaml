format: 1
description: The leader stops from 50 km/h, stands for 60 s and drives off again.
vehicles: 8
duration: 120
leader_speed: [[0, 13.9], [10, 13.9], [17, 0], [77, 0], [87, 13.9]]
