"""marker_node beside real agreement nodes, read as a viewer reads it."""

import pytest
from harness import HIGH, Platoon, wait_for
from visualization_msgs.msg import Marker, MarkerArray

GREEN, YELLOW, RED = (0.0, 0.7, 0.45), (0.95, 0.85, 0.2), (0.85, 0.1, 0.1)


class Viewer:
    def __init__(self, ros, topic):
        self._arrays = ros.record(topic, MarkerArray)

    def wait_for(self, labels):
        """The next picture whose labels start with these, by namespace and id."""
        start = len(self._arrays)

        def labels_of(array):
            return [m.text for m in array.markers if m.ns == "labels"]

        def matches(array):
            shown = labels_of(array)
            return len(shown) == len(labels) and all(map(str.startswith, shown, labels))

        array = wait_for(
            lambda: next(filter(matches, self._arrays[start:]), None),
            lambda: f"{labels}, after {[labels_of(array) for array in self._arrays[-1:]]}",
        )
        return {(m.ns, m.id): m for m in array.markers if m.action == Marker.ADD}


def colour(marker):
    return tuple(round(value, 2) for value in (marker.color.r, marker.color.g, marker.color.b))


def three_parked(ros):
    platoon = Platoon(ros, [1, 2, 3], relay=True)
    for vehicle in platoon:
        vehicle.odometry.x = 1000.0 - 20 * vehicle.id
    return platoon


def test_a_vehicle_draws_its_platoon_by_level_and_whom_it_misses(ros):
    platoon = three_parked(ros)
    ros.start("marker_node", "/v1")
    viewer = Viewer(ros, "/v1/markers")
    picture = viewer.wait_for(["1:high", "2:high", "3:high"])
    bodies = [picture["vehicles", vehicle] for vehicle in (1, 2, 3)]
    assert [(m.header.frame_id, m.pose.position.x) for m in bodies] == [
        ("map", x) for x in (980, 960, 940)
    ]
    assert {(m.type, colour(m)) for m in bodies} == {(Marker.CUBE, GREEN)}

    platoon[2].odometry.position_variance = 4.0
    picture = viewer.wait_for(["1:medium\nPOSITION_ERROR", "2:medium", "3:medium"])
    assert colour(picture["vehicles", 2]) == YELLOW

    platoon.relay.drops = lambda gossip, receiver: gossip.sender == 3
    picture = viewer.wait_for(["1:fallback\nMISSING_DATA", "2:fallback", "3:unheard"])
    assert colour(picture["vehicles", 1]) == RED
    link = picture["missing_links", 1]
    assert link.type == Marker.LINE_LIST
    assert link.pose.position.x + link.points[-1].x == pytest.approx(980)
    assert link.pose.position.x + min(point.x for point in link.points) == pytest.approx(940)


def test_one_node_draws_all_around_an_anchor_and_shows_a_dead_node_in_the_fallback(ros):
    platoon = three_parked(ros)
    ros.start("marker_node", params={"namespaces": ["v1", "v2", "v3"], "anchor": 2})
    viewer = Viewer(ros, "/markers")
    platoon.wait_for_level(HIGH)
    wait_for(lambda: len(viewer.wait_for(["1:high", "2:high", "3:high"])) == 6, "no missing link")
    platoon[3].process.stop()
    picture = viewer.wait_for(["1:fallback", "2:fallback", "3:fallback\nEXPIRED"])
    bodies = [picture["vehicles", vehicle] for vehicle in (1, 2, 3)]
    assert [(m.header.frame_id, m.pose.position.x, colour(m)) for m in bodies] == [
        ("platoon", x, RED) for x in (20, 0, -20)
    ]
