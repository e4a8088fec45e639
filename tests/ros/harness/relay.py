"""A radio that the test controls message by message."""

from platoon_agreement.msg import Gossip
from rclpy.serialization import deserialize_message

from .session import BEST_EFFORT


class Relay:
    """Carries gossip from /air to each /vN/radio, unless `drops(gossip, receiver)` says so."""

    SEND_TOPIC = "/air"

    def __init__(self, ros, vehicle_ids):
        self.drops = lambda gossip, receiver: False
        self.dropped = 0
        self.heard = []
        self.outputs = {
            vehicle_id: ros.publisher(self.receive_topic(vehicle_id), Gossip, BEST_EFFORT)
            for vehicle_id in vehicle_ids
        }
        ros.node.create_subscription(Gossip, self.SEND_TOPIC, self._carry, BEST_EFFORT, raw=True)

    @staticmethod
    def receive_topic(vehicle_id):
        return f"/v{vehicle_id}/radio"

    def _carry(self, data):
        gossip = deserialize_message(data, Gossip)
        self.heard.append(gossip)
        for receiver, output in self.outputs.items():
            if receiver == gossip.sender:
                continue
            if self.drops(gossip, receiver):
                self.dropped += 1
            else:
                output.publish(data)
