"""Clocks, interventions, and links and nodes that differ, as they are given from Python."""

import functools
import itertools
import math
import pickle
from pathlib import Path

import igraph
import networkx as nx
import pytest
from master_equation import MasterEquation, Net, nodes_in, runs_by_method, with_states

import coevo

DATA = Path(__file__).parents[2] / "tests" / "data"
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


def season(t):
    return 1 + math.sin(4 * t)


def time_itself(t):
    return t


def exits(net, p, ages=AGES):
    """Of MODEL. A link is its two ends, its weight and its kind."""
    states, links = net
    directed = [(x, y, link) for link in links for x, y in (link[:2], link[1::-1])]
    for x in nodes_in(net, "I"):
        ill = sum(a == x and states[b] == "I" and link[3] == "on" for a, b, link in directed)
        yield with_states(net, [x], "S"), ages[x] / (1 + ill), None
    for x, y, link in directed:
        weight, kind = link[2:]
        others = links - {link}
        if states[x] + states[y] == "SI":
            if kind == "on":
                yield with_states(net, [x], "I"), p * weight, season
            near = {b for a, b, _ in directed if a == x} | {x}
            targets = [z for z in nodes_in(net, "S") if z not in near]
            for z in targets:
                yield Net(states, others | {(min(x, z), max(x, z), weight, kind)}), 0.8 / len(targets), None
        if states[x] == "I" and kind == "on":
            yield Net(states, others | {(*link[:3], "off")}), 0.3 * weight**2, None
        if states[x] + states[y] == "SS" and kind == "off":
            yield Net(states, others | {(*link[:3], "on")}), 1, time_itself


def links_of(net, chain):
    """The count of a chain such as IS_on."""
    ends = [(x, y, kind) for a, b, _, kind in net.links for x, y in ((a, b), (b, a))]
    return sum(f"{net.states[x]}{net.states[y]}".upper() + f"_{kind}" == chain for x, y, kind in ends)


def has_infection(net, node):
    return node in nodes_in(net, "I")


SEED_NODE = ("S", "I", "S", "S")
GIVEN_START = Net(SEED_NODE, frozenset((*ends, *traits) for ends, traits in LINKS.items()))
CHAINS = ["IS_on", "IS_off", "SS_on", "SS_off", "II_on", "II_off"]


def random_starts(weight):
    """Any three links. Where the nodes are alike, it does not matter which one is I."""
    links = [(a, b, weight, "on") for a, b in itertools.combinations(range(4), 2)]
    return [Net(SEED_NODE, frozenset(three)) for three in itertools.combinations(links, 3)]


def expect_under_every_method(equation, model, is_given, runs_of, **options):
    counts = {chain: equation.of_each_net(functools.partial(links_of, chain=chain)) for chain in CHAINS}
    counts["I"] = equation.of_each_net(lambda net: len(nodes_in(net, "I")))
    if is_given:
        options |= {"network": sample_graph(), "states": {1: "I"}, "node_risk": True}
    else:
        options |= {"nodes": 4, "links": 3, "init_nodes": {"I": 1}}
    infections = [equation.of_each_net(functools.partial(has_infection, node=node)) for node in range(4)]
    for method, runs in runs_of.items():
        expected = {chain: equation.mean(own, runs) for chain, own in counts.items()}
        result = coevo.run(model, t_end=1.5, dt=1.5, chains=CHAINS, runs=runs, method=method, progress=False, **options)
        assert {chain: result.ensemble.iloc[-1][chain] for chain in expected} == expected, method
        if is_given:
            assert list(result.node_risk["I"]) == [equation.mean(own, runs) for own in infections], method


def test_all_of_it_together_follows_the_master_equation():
    at = ["0.8:p=4"]
    equation = MasterEquation([GIVEN_START], exits, p=1.5, at=at, end=1.5)
    expect_under_every_method(equation, MODEL, is_given=True, runs_of=runs_by_method(200_000, turn=3), at=at)


def test_all_of_it_follows_the_master_equation_on_random_graphs_with_a_trigger():
    at = ["0.5:S->I=1 node", "I>2:p=0.2"]
    model = MODEL | {"attributes": {"age": "fixed(length = 1.5)"}}
    equation = MasterEquation(random_starts(2), functools.partial(exits, ages=[1.5] * 4), p=1.5, at=at, end=1.5)
    expect_under_every_method(
        equation, model, is_given=False, runs_of=runs_by_method(80_000, turn=1), at=at, weights="fixed(length = 2)"
    )


@pytest.mark.parametrize("is_given", [True, False])
@pytest.mark.parametrize("at", [["I>2:I->S=0.6"], ["0.4:p=4", "0.9:S->I=1 node", "I<2:p=0.5"]])
def test_stays_follow_the_master_equation(is_given, at):
    """A gamma stay of shape 2 is two stages, I and i, each of which is left at the rate 2 / mean."""

    def exits_with_stages(net, p):
        for x, state in enumerate(net.states):
            if state != "S":
                yield with_states(net, [x], "i" if state == "I" else "S"), 2 / 0.8, None
        for a, b, weight, _ in net.links:
            for x, y in ((a, b), (b, a)):
                if net.states[x] == "S" and net.states[y] != "S":
                    yield with_states(net, [x], "I"), p * weight, season

    infection = {"on": "x:S - y:I", "rate": "p * weight(x, y) * (1 + sin(4 * t))", "do": "x -> I"}
    recovery = {"on": "x:I", "after": "gamma(mean = 0.8, shape = 2)", "do": "x -> S"}
    model = MODEL | {"attributes": {}, "rules": [infection, recovery]}
    starts = [GIVEN_START] if is_given else random_starts(2)
    equation = MasterEquation(starts, exits_with_stages, p=1.5, at=at, end=1.5)
    weights = {} if is_given else {"weights": "fixed(length = 2)"}
    expect_under_every_method(
        equation, model, is_given, runs_of=runs_by_method(40_000, turn=len(at) + is_given), at=at, **weights
    )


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
