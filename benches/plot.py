"""Plots the table that the delay benchmark prints: `make bench ONLY=delay | python3 benches/plot.py delay.svg`."""

import csv
import itertools
import sys

import matplotlib
from matplotlib.figure import Figure


def main() -> None:
    lines = itertools.dropwhile(lambda line: not line.startswith("m,"), sys.stdin)
    rows = list(csv.DictReader(itertools.takewhile(str.strip, lines)))
    matplotlib.rcParams["svg.fonttype"] = "none"
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    for column, label, colour in [("search", "depth-first search in C", "#0072B2"), ("we_next", "we_next", "#D55E00")]:
        points = [(float(row["m"]), float(row[column])) for row in rows if row[column]]
        axes.loglog(*zip(*points, strict=True), "o-", label=label, color=colour)
    axes.set(xlabel="length of the walks, m", ylabel="slowest call, µs")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(sys.argv[1], metadata={"Creator": None, "Date": None, "Format": None, "Type": None})


if __name__ == "__main__":
    main()
