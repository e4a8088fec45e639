"""Fills the world and the bridge configuration with cars."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

import yaml

HERE = Path(__file__).parent
CAR = HERE / "models" / "platoon_car"
SPACING = 8.0  # m between the centres of parked cars


def world(cars: Sequence[str], real_time_factor: float) -> str:
    """The road with these cars on it, front to back.

    They are part of the world because a reset removes models that were spawned later.
    """
    sdf = ElementTree.parse(HERE / "road.sdf").getroot()
    for factor in sdf.iter("real_time_factor"):
        factor.text = repr(real_time_factor)
    (road,) = sdf
    for place, car in enumerate(cars):
        include = ElementTree.SubElement(road, "include")
        ElementTree.SubElement(include, "uri").text = str(CAR)
        ElementTree.SubElement(include, "name").text = car
        # For 50 ms, OdometryPublisher takes the way from the origin for motion. Behind the origin
        # that reads as reversing, which is the harmless direction.
        ElementTree.SubElement(include, "pose").text = f"{-place * SPACING} 0 0 0 0 0"
    return ElementTree.tostring(sdf, encoding="unicode")


def bridge(cars: Sequence[str]) -> str:
    """The configuration of one bridge for the clock and all these cars."""
    entries = []
    for entry in yaml.safe_load((HERE / "bridge.yaml").read_text()):
        if "{car}" in entry["ros_topic_name"]:
            entries += [{key: text.format(car=car) for key, text in entry.items()} for car in cars]
        else:
            entries.append(entry)
    return yaml.safe_dump(entries)
