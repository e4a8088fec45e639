"""A platoon in SUMO, with Plexe's engine lag and controllers (the car-following model CC)."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import libsumo

STEP = 0.01
LENGTH = 4.0
# Plexe's numbers for its controllers.
ACC, PATH_CACC, PLOEG = 1, 2, 4
ACC_HEADWAY = 1.2

VEHICLE_TYPE = f"""
<vType id="car" carFollowModel="CC" lanesCount="1" tauEngine="0.5" length="{LENGTH}" minGap="0"
       accel="5" decel="8" emergencyDecel="8" maxSpeed="70" speedDev="0"/>"""


class Plant:
    """The vehicles, numbered from 0 at the front."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._origin: float = libsumo.vehicle.getLanePosition("0")

    def set(self, vehicle: int, key: str, *values: object) -> None:
        text = ":".join(map(str, values))
        libsumo.vehicle.setParameter(str(vehicle), f"carFollowModel.{key}", text)

    def command(self, vehicle: int, acceleration: float) -> None:
        """Overrules the vehicle's controller. The command still goes through the engine's lag."""
        self.set(vehicle, "ccfa", 1, acceleration)

    def deliver(self, sender: int, receiver: int) -> None:
        """Hands over a beacon. Plexe's controllers read the leader's and the predecessor's."""
        state = libsumo.vehicle.getParameter(str(sender), "carFollowModel.ccsa")
        speed, acceleration, command, x, y, time, *rest = state.split(":")
        for source, key in ((0, "cclsa"), (receiver - 1, "ccpsa")):
            if sender == source:
                self.set(receiver, key, speed, acceleration, x, y, time, command, *rest)

    def states(self) -> list[tuple[float, float]]:
        """Each vehicle's position and speed."""
        vehicle = libsumo.vehicle
        names = map(str, range(self.count))
        return [(vehicle.getLanePosition(it) - self._origin, vehicle.getSpeed(it)) for it in names]

    def step(self) -> None:
        libsumo.simulationStep()


@contextmanager
def platoon(count: int, speed: float, gap: float, controller: int) -> Iterator[Plant]:
    """Starts SUMO with `count` vehicles at `speed`, `gap` apart."""
    vehicles = "".join(
        f'<vehicle id="{index}" type="car" route="ahead" depart="0" departSpeed="{speed}" '
        f'departPos="{3000 - index * (LENGTH + gap)}" insertionChecks="none"/>'
        for index in range(count)
    )
    with tempfile.TemporaryDirectory() as folder:
        routes = Path(folder, "platoon.rou.xml")
        route = '<route id="ahead" edges="road"/>'
        routes.write_text(f"<routes>{VEHICLE_TYPE}{route}{vehicles}</routes>")
        options = {
            "net-file": Path(__file__).with_name("road.net.xml"),
            "route-files": routes,
            "step-length": STEP,
            "collision.action": "none",
            "time-to-teleport": -1,
            "xml-validation": "never",
            "no-warnings": "true",
        }
        libsumo.start(["sumo", *(f"--{name}={value}" for name, value in options.items())])
        try:
            libsumo.simulationStep()
            plant = Plant(count)
            for index in range(count):
                # No safe-speed clamp: a controller that would collide does.
                libsumo.vehicle.setSpeedMode(str(index), 0)
                plant.set(index, "ccac", controller)
                plant.set(index, "ccds", 50)
                plant.set(index, "ccaht", ACC_HEADWAY)
            yield plant
        finally:
            libsumo.close()
