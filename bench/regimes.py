#!/usr/bin/env python3
"""Time `auto` against the best of the other methods, on one thread, across the paper's grids and on hubs."""

import argparse
import pathlib
import random
import tempfile
from collections.abc import Iterator

from timing import run_coevo

METHODS = ("leap", "pools", "direct")
Point = tuple[str, list[str]]


def paper_points(step: int) -> Iterator[Point]:
    """Figs. 7 and 8 together cover p and w; Fig. 3 has four panels over gamma."""
    for p in (0.1, 0.316, 1, 3.16, 10)[::step]:
        for w in (0.01, 0.1, 1, 3.16, 10)[::step]:
            yield f"sis p={p} w={w}", ["sis", "--set", f"p={p},w={w}", "--t-end", "10", "--dt", "10"]
    for lambda1, lambda2 in ((10, 100), (0.1, 1)):
        for w in (100, 0.1):
            for gamma in (0.1, 1, 3.16, 10, 100)[::step]:
                rates = f"lambda1={lambda1},lambda2={lambda2},w={w},gamma={gamma}"
                yield f"recruitment {rates}", ["recruitment", "--set", rates, "--t-end", "2", "--dt", "2"]


def hub_points(folder: pathlib.Path) -> Iterator[Point]:
    """100,000 nodes, with 400,000 random links and ten hubs of degree 10,000."""
    nodes = range(100_000)
    draw = random.Random(1)
    links = [(draw.choice(nodes), draw.choice(nodes)) for _ in range(400_000)]
    links += [(hub, other) for hub in range(10) for other in draw.sample(nodes, 10_000)]
    network = folder / "hubs.txt"
    network.write_text("".join(f"{a} {b}\n" for a, b in links))
    for rates, end in (("p=0.02,w=0.01", "100"), ("p=1,w=0.1", "10"), ("p=1,w=10", "4"), ("p=100,w=0.1", "4")):
        yield f"hubs {rates}", ["sis", "--network", str(network), "--set", rates, "--t-end", end, "--dt", end]


def seconds(arguments: list[str], method: str, limit: float) -> float:
    try:
        return run_coevo([*arguments, "--method", method, "--runs", "1"], limit).seconds
    except TimeoutError:
        return float("inf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--step", type=int, default=1, help="take every n-th value of each grid")
    parser.add_argument("--repeats", type=int, default=3, help="the least time of these counts")
    given = parser.parse_args()
    print(f"point,auto,{','.join(METHODS)},auto_over_best")
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments in [*paper_points(given.step), *hub_points(pathlib.Path(folder))]:
            best = {"auto": seconds(arguments, "auto", 600)}
            # A method that takes far longer than `auto` is cut short, and shown as inf.
            limit = 2 * best["auto"] + 1
            best |= {method: seconds(arguments, method, limit) for method in METHODS}
            for _ in range(given.repeats - 1):
                best = {m: t if t > limit else min(t, seconds(arguments, m, limit)) for m, t in best.items()}
            ratio = best["auto"] / min(best[method] for method in METHODS)
            print(f'"{name}",' + ",".join(f"{t:.3f}" for t in best.values()) + f",{ratio:.2f}", flush=True)


if __name__ == "__main__":
    main()
