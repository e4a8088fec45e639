"""Draws the speeds and gaps of one scenario, with a column for each controller."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from plant import STEP
from runs import Run

POINTS_PER_LINE = 250


def draw(runs: dict[str, Run], start: float, end: float, path: Path) -> None:
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "0", "font.size": 9})
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    axes = figure.subplots(2, len(runs), sharex=True, sharey="row")
    stride = max(1, round((end - start) / STEP / POINTS_PER_LINE))
    for (name, run), speeds, gaps in zip(runs.items(), *axes, strict=True):
        last = min(round(end / STEP), len(run.gaps) - 1)
        steps = [*range(round(start / STEP), last, stride), last]
        times = [step * STEP for step in steps]
        count = len(run.speeds[0])
        for index in range(count):
            colour = matplotlib.colormaps["viridis"](0.9 * index / count) if index else "black"
            style = {"color": colour, "linewidth": 1.1}
            label = f"vehicle {index + 1}" if name == next(iter(runs)) else None
            speeds.plot(times, [run.speeds[step][index] for step in steps], label=label, **style)
            if index:
                gaps.plot(times, [run.gaps[step][index - 1] for step in steps], **style)
        if run.collided:
            gaps.plot(run.duration, 0, "X", color="crimson", markersize=9, clip_on=False)
        speeds.set_title(f"{name}: collision at {run.duration:.1f} s" if run.collided else name)
        gaps.set(xlabel="time (s)", xlim=(start, end))
    for plot in axes.flat:
        plot.grid(alpha=0.25)
    axes[0][0].set_ylabel("speed (m/s)")
    axes[1][0].set(ylabel="gap (m)", ylim=(0, None))
    figure.legend(loc="outside lower center", ncols=8, frameon=False)
    figure.savefig(path, metadata={"Date": None})
