#!/usr/bin/env python3
"""Static SIS (p = r = 1, w = 0) on one network and one thread: coevo beside EoN. See bench/peers."""

import argparse
import pathlib
import tempfile
import time
from collections.abc import Callable

import EoN
import networkx as nx
from timing import run_coevo

INFECTED = 0.9
SHORT = 3  # long enough to reach the steady state

# Simulates to a time, and gives the infected nodes at the end.
Simulator = Callable[[int], float]


def with_eon(graph: "nx.Graph[int]") -> Simulator:
    return lambda end: float(EoN.fast_SIS(graph, 1.0, 1.0, rho=INFECTED, tmax=end)[2][-1])


def with_coevo(network: pathlib.Path) -> Simulator:
    fixed = ["sis", "--network", str(network), "--set", "w=0", "--init", f"I={INFECTED}", "--runs", "1"]
    return lambda end: float(run_coevo([*fixed, "--t-end", str(end), "--dt", str(end)]).last_row["I"])


def report(name: str, simulate: Simulator, span: int) -> None:
    """The difference of a long and a short run leaves out each program's start and its reading of the network."""
    start = time.perf_counter()
    simulate(SHORT)
    middle = time.perf_counter()
    infected = simulate(SHORT + span)
    seconds = (time.perf_counter() - middle) - (middle - start)
    # In the steady state there are as many infections as recoveries, and those come at rate r I.
    print(f"{name},{infected:.0f},{2 * infected * span / seconds / 1e6:.3g}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=100_000)
    nodes = parser.parse_args().nodes
    graph = nx.gnm_random_graph(nodes, 5 * nodes, seed=1)
    graph.remove_nodes_from(list(nx.isolates(graph)))  # an edge list cannot name them
    graph = nx.convert_node_labels_to_integers(graph, first_label=1)
    print("simulator,infected_at_end,million_events_per_second")
    with tempfile.TemporaryDirectory() as folder:
        network = pathlib.Path(folder, "links.txt")
        nx.write_edgelist(graph, network, data=False)
        report("coevo", with_coevo(network), 1000)
        report("EoN fast_SIS", with_eon(graph), 4)


if __name__ == "__main__":
    main()
