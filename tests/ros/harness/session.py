"""The rclpy node through which a test acts and observes."""

import os
import signal
import threading
import time

import rclpy
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions

from .environment import SafetyFailure, wait_for
from .process import Process, ros_arguments

RELIABLE = QoSProfile(depth=1000, reliability=ReliabilityPolicy.RELIABLE)
BEST_EFFORT = QoSProfile(depth=1000, reliability=ReliabilityPolicy.BEST_EFFORT)


def stamp(time_in_seconds):
    whole, nanos = divmod(round(time_in_seconds * 1e9), 10**9)
    return Time(sec=whole, nanosec=nanos)


def seconds(time_message):
    return time_message.sec + time_message.nanosec / 1e9


class Ros:
    """Spins in the background. On exit it ends what it started, and fails if any crashed."""

    def __init__(self, domain, folder):
        self.folder = folder
        self.env = {**os.environ, "ROS_DOMAIN_ID": str(domain), "ROS_LOG_DIR": str(folder)}
        self.clock = None  # A SimClock puts itself here.
        self._processes = []
        self._threads = []
        self._errors = []
        self._closing = threading.Event()
        self._connect(domain)
        self._diagnostics = self.record("/diagnostics", DiagnosticArray)

    def _connect(self, domain):
        self._context = rclpy.Context()
        rclpy.init(
            args=["--ros-args", "--disable-external-lib-logs"],
            context=self._context,
            domain_id=domain,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        self.node = rclpy.create_node(
            "observer", context=self._context, enable_rosout=False, start_parameter_services=False
        )
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self.repeat(0, lambda: self._executor.spin_once(timeout_sec=0.1))

    def _disconnect(self):
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        died = [p for p in self._processes if not p.may_end and p.status is not None]
        for process in self._processes:
            process.signal(signal.SIGTERM)
        self._closing.set()
        for process in self._processes:
            status = process.stop()
            # pytest shows this only for a test that failed.
            print(f"--- {' '.join(process.command)} (status {status})\n{process.log[-4000:]}")
        for thread in self._threads:
            thread.join()
        self._disconnect()
        if died:
            raise SafetyFailure(f"ended by itself: {[(p.command, p.status) for p in died]}")
        if self._errors:
            raise self._errors[0]

    def now(self):
        """ROS time in seconds."""
        return self.clock.now if self.clock else time.time()

    def run(self, command, env=None):
        """Starts any command in this domain."""
        log = self.folder / f"process-{len(self._processes)}.log"
        self._processes.append(Process(command, self.env | (env or {}), log))
        return self._processes[-1]

    def start(self, executable, namespace="", params=None, remap=None, *, prefix=(), env=None):
        """Starts a node, on simulation time if there is a SimClock. `prefix` goes before it."""
        params = {"use_sim_time": True if self.clock else None} | (params or {})
        return self.run([*prefix, executable, *ros_arguments(namespace, params, remap)], env)

    def repeat(self, period, action):
        """Calls `action` on a thread of its own, every `period` seconds of real time."""

        def loop():
            due = time.monotonic()
            try:
                while not self._closing.wait(max(0, due - time.monotonic())):
                    action()
                    due = max(due + period, time.monotonic())
            except Exception as error:
                self._errors.append(error)

        self._threads.append(threading.Thread(target=loop, daemon=True))
        self._threads[-1].start()

    def record(self, topic, message_type, qos=RELIABLE):
        """A list that grows by each message on `topic`."""
        messages = []
        self.node.create_subscription(message_type, topic, lambda m: messages.append(m), qos)
        return messages

    def publisher(self, topic, message_type, qos=RELIABLE):
        return self.node.create_publisher(message_type, topic, qos)

    def call(self, service, service_type, **request):
        """Calls a service once it is there, and returns the response."""
        client = self.node.create_client(service_type, service)
        wait_for(client.service_is_ready, f"the service {service}")
        future = client.call_async(service_type.Request(**request))
        wait_for(future.done, f"an answer from {service}")
        return future.result()

    def diagnostics(self, node_name):
        """Every DiagnosticStatus so far of the node with this full name."""
        return [s for array in self._diagnostics[:] for s in array.status if s.name == node_name]

    def wait_for_diagnostic(self, node_name, *words):
        """The first status from now on with all `words` in its message, keys or values."""
        start = len(self.diagnostics(node_name))

        def text(status):
            return "\n".join([status.message, *(f"{v.key}: {v.value}" for v in status.values)])

        def find():
            fresh = self.diagnostics(node_name)[start:]
            return next((s for s in fresh if all(word in text(s) for word in words)), None)

        return wait_for(
            find,
            lambda: (
                f"{words} in the diagnostics of {node_name}, whose last is "
                f"{[text(status) for status in self.diagnostics(node_name)[-1:]]}"
            ),
        )
