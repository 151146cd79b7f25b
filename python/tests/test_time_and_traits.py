"""Clocks, interventions, and links and nodes that differ, as they are given from Python."""

import math
import pickle
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.integrate
import scipy.sparse

import coevo

DATA = Path(__file__).parents[2] / "tests" / "data"
SIGMAS = 4.5
AGES = (0.5, 1.0, 2.0, 1.5)
LINKS = {(0, 1): (0.3, "on"), (1, 2): (2.0, "on"), (2, 3): (1.0, "off")}
MODEL = {
    "format": 3,
    "states": ["S", "I"],
    "links": {"kinds": ["on", "off"]},
    "attributes": {"age": "read"},
    "parameters": {"p": 1.5},
    "rules": [
        {"on": "x:S - y:I", "when": "x-y is on", "rate": "p * weight(x, y) * (1 + sin(4 * t))", "do": "x -> I"},
        {"on": "x:I", "rate": "x.age / (1 + x.k_I_on)", "do": "x -> S"},
        {"on": "x:I - y", "when": "x-y is on", "rate": "0.3 * weight(x, y)^2", "do": "x-y -> off"},
        {"on": "x:S - y:S", "rate": "t", "do": "x-y -> on"},
        {"kind": "rewire", "keeper": "S", "drops": "I", "target": "S", "rate": 0.8},
    ],
}


def sample_graph():
    graph = nx.Graph()
    graph.add_nodes_from((node, {"age": age, "town": "Ulm"}) for node, age in enumerate(AGES))
    graph.add_edges_from((*ends, {"weight": weight, "kind": kind}) for ends, (weight, kind) in LINKS.items())
    return graph


def exits(states, links):
    """The next network, a rate, and what multiplies that: nothing, the season or the time."""

    def with_state(node, state):
        return states[:node] + state + states[node + 1 :], links

    directed = [(x, y, link) for link in links for x, y in (link[:2], link[1::-1])]
    for x in range(4):
        if states[x] == "I":
            ill = sum(a == x and states[b] == "I" and link[3] == "on" for a, b, link in directed)
            yield with_state(x, "S"), AGES[x] / (1 + ill), 0
    for x, y, link in directed:
        weight, kind = link[2:]
        others = links - {link}
        if states[x] + states[y] == "SI":
            if kind == "on":
                yield with_state(x, "I"), weight, 1
            near = {b for a, b, _ in directed if a == x} | {x}
            targets = [z for z in range(4) if states[z] == "S" and z not in near]
            for z in targets:
                yield (states, others | {(min(x, z), max(x, z), weight, kind)}), 0.8 / len(targets), 0
        if states[x] == "I" and kind == "on":
            yield (states, others | {(*link[:3], "off")}), 0.3 * weight**2, 0
        if states[x] + states[y] == "SS":
            yield (states, others | {(*link[:3], "on")}), 1, 2


def master_equation(p_at, end):
    nets = [("SISS", frozenset((*ends, *traits) for ends, traits in LINKS.items()))]
    place, flows = {nets[0]: 0}, ([], [], [])
    for number, net in enumerate(nets):
        for new, rate, factor in exits(*net):
            if place.setdefault(new, len(nets)) == len(nets):
                nets.append(new)
            flows[factor].extend([(rate, place[new], number), (-rate, number, number)])
    parts = []
    for rates, rows, columns in (zip(*entries, strict=True) for entries in flows):
        parts.append(scipy.sparse.csr_array((rates, (rows, columns)), (len(nets),) * 2))

    def slope(t, chances):
        return parts[0] @ chances + p_at(t) * (1 + math.sin(4 * t)) * (parts[1] @ chances) + t * (parts[2] @ chances)

    return nets, scipy.integrate.solve_ivp(slope, (0, end), np.eye(1, len(nets))[0], rtol=1e-8, atol=1e-11).y[:, -1]


def test_all_of_it_together_follows_the_master_equation():
    nets, chances = master_equation(lambda t: 1.5 if t < 0.8 else 4, 1.5)
    runs = 200_000
    chains = ["IS_on", "IS_off", "SS_on", "SS_off", "II_on", "II_off"]
    options = {"states": {1: "I"}, "at": "0.8:p=4", "t_end": 1.5, "dt": 1.5, "chains": chains, "node_risk": True}
    result = coevo.run(MODEL, network=sample_graph(), runs=runs, progress=False, **options)

    def expect(found, counts):
        mean = chances @ counts
        assert found == pytest.approx(mean, abs=SIGMAS * math.sqrt(chances @ (counts - mean) ** 2 / runs))

    for chain in chains:
        counts = [
            sum(f"{states[x]}{states[y]}_{kind}" == chain for a, b, _, kind in links for x, y in ((a, b), (b, a)))
            for states, links in nets
        ]
        expect(result.ensemble.iloc[-1][chain], np.array(counts))
    for node, risk in enumerate(result.node_risk["I"]):
        expect(risk, np.array([states[node] == "I" for states, _ in nets]))


def start_of(network, model=MODEL, **options):
    return coevo.run(model, network=network, t_end=0, runs=1, keep_networks=[0], **options)


def traits_of(graph):
    links = {tuple(sorted(map(int, ends))): (data["weight"], data["kind"]) for *ends, data in graph.edges(data=True)}
    return links, tuple(age for _, age in graph.nodes(data="age"))


def test_a_graphs_traits_come_back_and_are_saved(tmp_path):
    for graph in (sample_graph(), igraph.Graph.from_networkx(sample_graph())):
        result = start_of(graph)
        assert traits_of(result.networks[0]) == (LINKS, AGES)
        assert "ignored" not in " ".join(result.notes)
    assert traits_of(pickle.loads(pickle.dumps(result)).networks[0]) == (LINKS, AGES)
    result.save(tmp_path / "saved")
    assert traits_of(coevo.load(tmp_path / "saved").networks[0]) == (LINKS, AGES)
    assert traits_of(coevo.run(tmp_path / "saved" / "run.json").networks[0]) == (LINKS, AGES)


@pytest.mark.parametrize("suffix", ["graphml", "gml", "gexf"])
def test_traits_are_read_from_the_files_that_networkx_writes(suffix, tmp_path):
    getattr(nx, f"write_{suffix}")(sample_graph(), tmp_path / f"a.{suffix}")
    assert traits_of(start_of(tmp_path / f"a.{suffix}").networks[0]) == (LINKS, AGES)


def test_the_attributes_of_links_can_have_other_names():
    graph = sample_graph()
    for _, _, data in graph.edges(data=True):
        data.update(hours=data["weight"], layer=data.pop("kind"), weight=7)
    assert traits_of(start_of(graph, weights="hours", link_kinds="layer").networks[0]) == (LINKS, AGES)
    del graph.edges[1, 2]["hours"]
    with pytest.raises(ValueError, match="link between '1' and '2': this link's weight is missing"):
        start_of(graph, weights="hours")


def test_the_entries_of_a_matrix_are_weights():
    end = start_of(nx.to_scipy_sparse_array(sample_graph()), "sis-weighted").networks[0]
    assert [weight for _, _, weight in end.edges(data="weight")] == [0.3, 2, 1]


def test_a_stored_pickle_with_traits_opens():
    assert traits_of(pickle.loads((DATA / "result-format-2.pickle").read_bytes()).networks[0]) == (LINKS, AGES)
