#!/usr/bin/env python3
"""Prints the level to drive by: the agreed one until it expires, then the lowest."""

from collections import deque

import rclpy
from platoon_agreement.msg import ServiceLevel
from rclpy.time import Time

rclpy.init()
node = rclpy.create_node("level_consumer")
newest = deque([ServiceLevel()], maxlen=1)  # starts out expired
node.create_subscription(ServiceLevel, "service_level", lambda m: newest.append(m), 1)
while node.context.ok():
    rclpy.spin_once(node, timeout_sec=0.02)  # wake up even when nothing arrives
    message, now = newest[0], node.get_clock().now()
    # The first bound refuses a level from before the clock jumped back.
    start = Time.from_msg(message.header.stamp).nanoseconds - int(message.round_length * 1e9)
    valid = start <= now.nanoseconds < Time.from_msg(message.valid_until).nanoseconds
    print(message.level if valid else ServiceLevel.LOW, flush=True)
