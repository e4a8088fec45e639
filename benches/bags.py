#!/usr/bin/env python3
"""Measures how reading bags scales, and how quick the page of a long run is.

Run it as `scripts/with-ros benches/bags.py`. It needs GNU time, Chromium and 3 GB of scratch space.
"""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright
from rosbags.rosbag2 import Reader, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

SCENARIO = """
format: 1
description: A long drive on a poor radio.
vehicles: 8
duration: {seconds}
leader_speed: 25
radio: {{loss: 0.5, mean_burst: 0.3}}
"""
FRAME_BYTES = 1920 * 1080 * 3
FRAMES = 180


def simulate(folder: Path, seconds: int) -> Path:
    """The bag of eight vehicles that drive for so long."""
    scenario, out = folder / f"{seconds}.yaml", folder / str(seconds)
    scenario.write_text(SCENARIO.format(seconds=seconds))
    command = ["platoon", "simulate", str(scenario), "--out", str(out)]
    subprocess.run(command, check=True, capture_output=True)
    return out / "bag"


def copy(source: Path, target: Path, storage: StoragePlugin, frames: int = 0) -> Path:
    """Copies all but the gossip, and adds so many camera frames."""
    frame = bytes([0, 1, 0, 0]) + os.urandom(FRAME_BYTES)
    with Reader(source) as reader, Writer(target, version=9, storage_plugin=storage) as writer:
        kept = [known for known in reader.connections if "gossip" not in known.topic]
        copies = {
            known.id: writer.add_connection(
                known.topic, known.msgtype, msgdef=known.msgdef.data, rihs01="RIHS01_" + "0" * 64
            )
            for known in kept
        }
        types = get_typestore(Stores.ROS2_JAZZY)
        camera = writer.add_connection("/camera", "sensor_msgs/msg/Image", typestore=types)
        written = 0
        for connection, nanos, data in reader.messages(kept):
            writer.write(copies[connection.id], nanos, data)
            if written * reader.duration < frames * (nanos - reader.start_time):
                writer.write(camera, nanos, frame)
                written += 1
    return target


def cost(*arguments: str | Path) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of the command."""
    command = ["time", "--format", "%U %S %M", "platoon", *map(str, arguments)]
    result = subprocess.run(command, check=True, capture_output=True, text=True)
    user, system, kilobytes = map(float, result.stderr.split()[-3:])
    return user + system, kilobytes / 1000


def measure(name: str, bag: Path, page: Path) -> list[float]:
    figures = [
        sum(file.stat().st_size for file in bag.iterdir()) / 1e6,
        *cost("levels", bag, "--topic", "/v1/odom"),
        *cost("report", bag, "--out", page),
    ]
    show(name, figures)
    return figures


def show(name: str, figures: list[float]) -> None:
    print(f"{name:34}" + "".join(f"{figure:12.2f}" for figure in figures), flush=True)


def compare(name: str, large: list[float], small: list[float]) -> None:
    show(name, [a / b for a, b in zip(large, small, strict=True)])


def browse(name: str, path: Path) -> None:
    """Times opening the page, zooming in on a round, and drawing the whole run again."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        loads = []
        for _ in range(3):
            start = time.monotonic()
            page.goto(path.as_uri(), timeout=120_000)
            page.wait_for_selector("#plot[data-view]", timeout=120_000)
            loads.append(time.monotonic() - start)
        timed = "async () => {{ const t = Date.now(); await {}; return (Date.now() - t) / 1000; }}"
        actions = ["showRound(stretch.disagreements[0])", "show(stretch.whole)"]
        draws = [
            statistics.median(page.evaluate(timed.format(action)) for _ in range(5))
            for action in actions
        ]
    show(name, [path.stat().st_size / 1e6, min(loads), *draws])


def heading(*names: str) -> None:
    print("\n" + " " * 34 + "".join(f"{name:>12}" for name in names))


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        short, long = simulate(folder, 360), simulate(folder, 3600)
        heading("bag MB", "levels s", "levels MB", "report s", "report MB")
        small = measure("6 min, MCAP zstd", short, folder / "short.html")
        large = measure("60 min, MCAP zstd", long, folder / "long.html")
        compare("  ratio", large, small)
        for storage in StoragePlugin.MCAP, StoragePlugin.SQLITE3:
            figures = []
            for frames in 0, FRAMES:
                bag = copy(short, folder / "copy", storage, frames)
                name = f"6 min, {storage.name}, {frames} frames"
                figures.append(measure(name, bag, folder / "copy.html"))
                shutil.rmtree(bag)
            compare("  ratio", figures[1], figures[0])
        heading("page MB", "opens s", "zoom in s", "zoom out s")
        browse("6 min", folder / "short.html")
        browse("60 min", folder / "long.html")


if __name__ == "__main__":
    main()
