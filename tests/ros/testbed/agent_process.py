"""The far end of an Agent: an rclpy node that does as it is told over a Unix socket."""

import contextlib
import os
import sys
import threading
from multiprocessing.connection import Client

import rclpy
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions


def profile(history: int, depth: int, reliability: int) -> QoSProfile:
    return QoSProfile(history=history, depth=depth, reliability=reliability)


class Commands:
    def __init__(self, connection) -> None:
        self._connection = connection
        self._sending = threading.Lock()
        self._publishers = {}
        self._clients = {}
        self.node = rclpy.create_node(
            f"agent_{os.getpid()}", enable_rosout=False, start_parameter_services=False
        )

    def _send(self, key: int, value: object) -> None:
        with self._sending, contextlib.suppress(OSError):
            self._connection.send((key, value))

    def subscribe(self, key: int, topic: str, kind: type, *policies: int) -> None:
        qos = profile(*policies)
        self.node.create_subscription(kind, topic, lambda raw: self._send(key, raw), qos, raw=True)

    def advertise(self, key: int, topic: str, kind: type, *policies: int) -> None:
        qos = profile(*policies)
        self._publishers[key] = self.node.create_publisher(kind, topic, qos)

    def publish(self, key: int, raw: bytes) -> None:
        self._publishers[key].publish(raw)

    def call(self, key: int, service: str, kind: type, request: dict[str, object]) -> None:
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, service)

        def wait_and_call() -> None:
            self._clients[service].wait_for_service()
            self._send(key, self._clients[service].call(kind.Request(**request)))

        threading.Thread(target=wait_and_call, daemon=True).start()


def main() -> None:
    connection = Client(sys.argv[1])
    rclpy.init(
        args=["--ros-args", "--disable-external-lib-logs"],
        signal_handler_options=SignalHandlerOptions.NO,
    )
    commands = Commands(connection)
    threading.Thread(target=rclpy.spin, args=[commands.node], daemon=True).start()
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            name, *arguments = connection.recv()
            getattr(commands, name)(*arguments)
    os._exit(0)


if __name__ == "__main__":
    main()
