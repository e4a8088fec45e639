"""A stranger's process that publishes gossip as fast as it is told, for a limited time."""

import sys
import time
from collections.abc import Iterable

import rclpy
from platoon_agreement.msg import Datum, Gossip
from rclpy.qos import qos_profile_sensor_data
from rclpy.serialization import serialize_message

LONGEST_FLOOD = 120.0
BATCHES_PER_SECOND = 500


def foreign_gossip(sender: int = 900, **fields: object) -> Gossip:
    """A message of another platoon of four."""
    members = list(range(sender, sender + 4))
    return Gossip(sender=sender, members=members, held=15, data=[Datum(level=2)] * 4, **fields)


def flood_command(messages: Iterable[Gossip], rate: int, seconds: float, readers: int) -> list[str]:
    """Repeats `messages` once that many readers are there. Prints `flooding`, then `sent N`."""
    payloads = [serialize_message(message).hex() for message in messages]
    return [sys.executable, __file__, str(rate), str(seconds), str(readers), *payloads]


def main() -> None:
    rate, seconds, readers = int(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
    payloads = [bytes.fromhex(text) for text in sys.argv[4:]]
    rclpy.init(args=["--ros-args", "--disable-external-lib-logs"])
    node = rclpy.create_node("stranger", enable_rosout=False, start_parameter_services=False)
    publisher = node.create_publisher(Gossip, "/platoon/gossip", qos_profile_sensor_data)
    deadline = time.monotonic() + 30
    while publisher.get_subscription_count() < readers:
        if time.monotonic() > deadline:
            sys.exit(f"fewer than {readers} readers came")
        time.sleep(0.05)

    print("flooding", flush=True)
    start, sent = time.monotonic(), 0
    while (elapsed := time.monotonic() - start) < min(seconds, LONGEST_FLOOD):
        # After a delay it catches up, by a tenth of a second's worth at a time.
        for _ in range(min(int(elapsed * rate) - sent, rate // 10)):
            publisher.publish(payloads[sent % len(payloads)])
            sent += 1
        time.sleep(1 / BATCHES_PER_SECOND)
    print(f"sent {sent}", flush=True)
    rclpy.shutdown()


if __name__ == "__main__":
    main()
