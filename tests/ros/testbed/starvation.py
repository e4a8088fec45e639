"""Tells a node that had no core from one that was blocked or overworked."""

import contextlib
import time
from pathlib import Path

from harness import Ros, Vehicle

ROUND_LENGTH = 0.1


class Starvation:
    """Follows how long a vehicle's node has been ready to run and has not been given a core."""

    def __init__(self, ros: Ros, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        self._samples: list[tuple[float, float]] = []
        ros.repeat(0.25, self._sample)

    def _sample(self) -> None:
        # A node that has ended, or a kernel that keeps no such figure, excuses nothing.
        with contextlib.suppress(OSError):
            if process := self._vehicle.process:
                nanoseconds = int(Path(f"/proc/{process.pid}/schedstat").read_text().split()[1])
                self._samples = [*self._samples[-1000:], (time.time(), nanoseconds / 1e9)]

    def rounds_lost(self, rounds: range) -> int:
        """That time during `rounds`, in rounds: the most that a busy machine can have cost."""
        self._sample()
        start, end = rounds.start * ROUND_LENGTH, rounds.stop * ROUND_LENGTH
        before = [waited for at, waited in self._samples if at <= start]
        after = [waited for at, waited in self._samples if at >= end]
        totals = [waited for _, waited in self._samples] or [0.0]
        waited = (after[0] if after else totals[-1]) - (before[-1] if before else totals[0])
        return int(max(0.0, waited) / ROUND_LENGTH)
