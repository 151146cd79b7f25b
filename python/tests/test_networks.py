import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import coevo

FROZEN = {"params": {"p": 0, "r": 0, "w": 0}, "t_end": 1, "runs": 1, "keep_networks": [0]}


def links_of(graph):
    return {frozenset(link) for link in graph.edges()}


def test_every_kind_of_network_gives_the_same_numbers(tmp_path):
    graph = nx.barabasi_albert_graph(40, 2, seed=1)
    links = np.array(sorted(graph.edges(), key=lambda link: link[::-1]))  # so the nodes first come in their order
    np.savetxt(tmp_path / "links.txt", links, fmt="%d")
    expected = coevo.run("sis", network=graph, t_end=1).ensemble
    named = [(f"n{first}", f"n{second}") for first, second in links]
    for network in (
        nx.MultiDiGraph(graph),
        igraph.Graph(links.tolist()),
        nx.to_scipy_sparse_array(graph),
        scipy.sparse.coo_matrix(scipy.sparse.triu(nx.to_scipy_sparse_array(graph))),
        links,
        7 * links + 100,
        named,
        tmp_path / "links.txt",
    ):
        assert coevo.run("sis", network=network, t_end=1).ensemble.equals(expected), type(network)


@pytest.mark.parametrize("labels", [["a", ("b", 1), frozenset([2]), 3.5], [1, "1", "line\nbreak", ""]])
def test_final_networks_have_the_users_labels_and_can_be_branched_from(labels):
    graph = nx.path_graph(labels[:3])
    graph.add_node(labels[3])
    final = coevo.run("sis", network=graph, states={labels[1]: "I"}, **FROZEN).networks[0]
    assert links_of(final) == links_of(graph)
    assert dict(final.nodes(data="state")) == dict(zip(labels, "SISS", strict=True))
    assert coevo.count("sis", network=final)["ISI"][0] == 2


def test_igraphs_names_are_its_labels():
    graph = igraph.Graph([(0, 1)], vertex_attrs={"name": ["x", "y"]})
    assert links_of(coevo.run("sis", network=graph, **FROZEN).networks[0]) == {frozenset("xy")}


@pytest.mark.parametrize(("name", "read"), [("final.graphml", nx.read_graphml), ("final.gml", nx.read_gml)])
def test_networkx_and_igraph_read_a_saved_network(tmp_path, name, read):
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda node: f'Zoë "{node}" <&>')
    result = coevo.run("sis", network=graph, params={"w": 3}, init={"I": 0.5}, t_end=1, save_network=tmp_path / name)
    saved = read(tmp_path / name)
    assert links_of(saved) == links_of(result.networks[0]) != links_of(graph)
    assert dict(saved.nodes(data="state")) == dict(result.networks[0].nodes(data="state"))
    if name.endswith("graphml"):
        assert igraph.read(str(tmp_path / name)).vs["state"] == [state for _, state in saved.nodes(data="state")]


def test_what_was_left_out_is_said():
    notes = coevo.run("sis", network=nx.DiGraph([(1, 2, {"weight": 2}), (2, 1), (3, 3)]), t_end=1).notes
    for part in ("loops dropped: 1", "merged: 1", "direction ignored", "weights ignored"):
        assert part in notes[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"network": np.eye(3)}, "two columns"),
        ({"network": scipy.sparse.eye(2, 3)}, "square"),
        ({"network": np.array([[0, np.nan]])}, "lacks an end"),
        ({"network": nx.Graph()}, "no nodes"),
        ({"network": nx.path_graph(2), "states": {"0": "I"}}, "'0' is not in the network"),
    ],
)
def test_a_bad_network_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        coevo.count("sis", **options)
