#!/usr/bin/env python3
"""Draw docs/performance.svg from the ratios in docs/performance.md (needs matplotlib)."""

from pathlib import Path

import matplotlib.pyplot as plt

DOCS = Path(__file__).resolve().parent.parent / "docs"


def ratios() -> list[tuple[str, float]]:
    """The rows of the first table, whose sixth column is the ratio."""
    table = (DOCS / "performance.md").read_text().split("\n|--", 1)[1].split("\n\n")[0]
    rows = [[cell.strip(" `") for cell in line.split("|")[1:]] for line in table.splitlines()[1:]]
    return [(f"{row[0]}, {row[1]}: {row[3]}", float(row[5].rstrip("×"))) for row in rows]


def main() -> None:
    labels, values = zip(*ratios(), strict=True)
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "rectsweep", "font.size": 9})
    figure, axes = plt.subplots(figsize=(9, 0.28 * len(values) + 0.8), layout="constrained")
    colours = ["#0072b2" if value >= 1 else "#d55e00" for value in values]
    bars = axes.barh(labels, [value - 1 for value in values], left=1, color=colours)
    axes.bar_label(bars, [f"{value:g}×" for value in values], padding=3)
    axes.set(xscale="log", xlim=(min(values) / 2, max(values) * 2), ylim=(len(values) - 0.4, -0.6))
    axes.set_xlabel("The peer's time ÷ rectsweep's")
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.axvline(1, color="#1b2430", linewidth=1)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(DOCS / "performance.svg", metadata={"Date": None})


if __name__ == "__main__":
    main()
