"""A /clock that the test drives."""

import threading

from rosgraph_msgs.msg import Clock

from .environment import wait_for
from .session import stamp


class SimClock:
    """Ticks `hertz` times per real second. Nodes started after it use simulation time.

    Each tick adds the same step, so time slows down when the test is short of CPU. With a `rate`
    of 0 it is paused, and still ticks.
    """

    def __init__(self, ros, start=100.0, rate=1.0, hertz=200):
        self.now = start
        self.rate = rate
        self._hertz = hertz
        self._lock = threading.Lock()
        self._ros = ros
        self._outputs = []
        self.also_publish("/clock", 0.0)
        ros.clock = self
        ros.repeat(1 / hertz, self._tick)

    def _tick(self):
        with self._lock:
            self.now += self.rate / self._hertz
            for publisher, offset in self._outputs:
                publisher.publish(Clock(clock=stamp(self.now + offset)))

    def also_publish(self, topic, offset):
        """Adds a publisher whose clock is `offset` seconds ahead."""
        self._outputs.append((self._ros.publisher(topic, Clock), offset))

    def jump(self, to):
        with self._lock:
            self.now = to

    def wait(self, duration):
        """Lets that much simulation time pass."""
        end = self.now + duration
        wait_for(lambda: self.now >= end, f"simulation time {end}", timeout=120)
