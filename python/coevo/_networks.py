"""Networks of other libraries, to and from coevo's own."""

from __future__ import annotations

import sys
import unicodedata
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from coevo import _core
from coevo._traits import TraitNames, add_traits

if TYPE_CHECKING:
    import networkx as nx

# The graph attribute by which coevo knows that the nodes' `state` is a model's, as in a saved network.
_SAVED_MARK = "coevoformat"


@dataclass
class Network:
    graph: _core.Graph
    label_of: dict[str, Hashable]
    """The user's labels, by the texts that coevo knows them as."""
    is_directed: bool
    has_weights: bool = False

    def with_remarks(self, account: str) -> str:
        """The library's account of the graph names the weights if it uses them."""
        ignored = {"direction": self.is_directed, "weights": self.has_weights and "weights from" not in account}
        return "; ".join([account, *(f"{what} ignored" for what, applies in ignored.items() if applies)])

    def states_by_text(self, states: Mapping[Hashable, str]) -> dict[str, str]:
        text_of = {label: text for text, label in self.label_of.items()}
        for label in states:
            if label not in text_of:
                raise ValueError(f"--states: node {label!r} is not in the network")
        return {text_of[label]: str(state) for label, state in states.items()}


def _texts(labels: Sequence[Hashable]) -> list[str]:
    """The labels as they print if that tells them apart, and otherwise their places."""
    texts = [str(label) for label in labels]
    distinct = {unicodedata.normalize("NFC", text) for text in texts}
    usable = len(distinct) == len(texts) and all(text.isprintable() for text in texts)
    return texts if usable else [str(place) for place in range(len(labels))]


def _network(labels: Sequence[Hashable], links: Any, states: Sequence[str] = (), *, directed: bool = False) -> Network:
    import numpy as np

    texts = _texts(labels)
    graph = _core.Graph(texts, np.array(links, dtype=np.uint32, order="C").reshape(-1, 2), list(states))
    return Network(graph, dict(zip(texts, labels, strict=True)), directed)


def _from_networkx(graph: Any, names: TraitNames) -> Network:
    place = {label: i for i, label in enumerate(graph)}
    edges = list(iter(graph.edges(data=True)))  # a view's length takes a pass of its own
    links = [place[end] for first, second, _ in edges for end in (first, second)]
    states = [str(state) for _, state in graph.nodes(data="state", default="")] if _SAVED_MARK in graph.graph else []
    network = _network(list(place), links, states if any(states) else [], directed=graph.is_directed())
    of_links = [data for _, _, data in edges] if any(data for _, _, data in edges) else []
    of_nodes = [data for _, data in graph.nodes(data=True)]
    network.has_weights = add_traits(
        network.graph,
        weights=[data.get(names.weight) for data in of_links],
        kinds=[data.get(names.kind) for data in of_links],
        attributes={name: [data.get(name) for data in of_nodes] for name in set().union(*of_nodes)},
    )
    return network


def _from_igraph(graph: Any, names: TraitNames) -> Network:
    given = graph.vs["name"] if "name" in graph.vs.attributes() else []
    labels = given if len(set(given)) == graph.vcount() else range(graph.vcount())
    saved = _SAVED_MARK in graph.attributes() and "state" in graph.vs.attributes()
    states = [state or "" for state in graph.vs["state"]] if saved else []
    network = _network(labels, graph.get_edgelist(), states, directed=graph.is_directed())
    network.has_weights = add_traits(
        network.graph,
        weights=graph.es[names.weight] if names.weight in graph.es.attributes() else [],
        kinds=graph.es[names.kind] if names.kind in graph.es.attributes() else [],
        attributes={name: graph.vs[name] for name in graph.vs.attributes()},
    )
    return network


def _from_sparse(matrix: Any, names: TraitNames) -> Network:
    import numpy as np

    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix is square, and this has the shape {matrix.shape}")
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    is_directed = (entries != entries.T).nnz > 0
    network = _network(range(matrix.shape[0]), np.column_stack(entries.nonzero()), directed=is_directed)
    if names.weight == TraitNames().weight and np.isrealobj(entries.data):
        network.graph.weights = entries.data.astype(float).tolist()
    network.has_weights = bool((entries.data != 1).any())
    return network


def _from_links(links: Any) -> Network:
    """Numbers the nodes as they first come, as in an edge list."""
    import numpy as np
    import pandas as pd

    ends = np.asarray(links) if hasattr(links, "__array__") else np.array(links, dtype=object)
    if ends.ndim != 2 or ends.shape[1] != 2:
        raise ValueError(
            f"an array of links has two columns, and this {type(links).__name__} has the shape {ends.shape}; a network "
            "may also be a NetworkX or igraph graph, a SciPy sparse matrix, or a path"
        )
    places, labels = pd.factorize(ends.ravel())
    if (places < 0).any():
        raise ValueError(f"link {int(np.argmax(places < 0)) // 2} lacks an end")
    return _network(labels.tolist(), places)


def to_network(network: Any, names: TraitNames) -> Network:
    # A library that was never imported made no graph, so none is imported here.
    def is_a(module: str, name: str) -> bool:
        return module in sys.modules and isinstance(network, getattr(sys.modules[module], name))

    if is_a("networkx", "Graph"):
        return _from_networkx(network, names)
    if is_a("igraph", "Graph"):
        return _from_igraph(network, names)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(network):
        return _from_sparse(network, names)
    return _from_links(network)


def to_networkx(graph: _core.Graph, label_of: Mapping[str, Hashable]) -> nx.Graph[Any]:
    import networkx as nx
    import numpy as np

    labels = [label_of.get(text, text) for text in graph.labels]
    result: nx.Graph[Any] = nx.Graph()
    result.graph[_SAVED_MARK] = 1
    result.add_nodes_from((label, {"state": state}) for label, state in zip(labels, graph.states, strict=True))
    links = np.frombuffer(graph.links, np.uint32).reshape(-1, 2).tolist()
    ends = [(labels[first], labels[second]) for first, second in links]
    result.add_edges_from(ends)
    for name, of_links in (("weight", graph.weights), ("kind", graph.kinds)):
        if of_links:
            nx.set_edge_attributes(result, dict(zip(ends, of_links, strict=True)), name)
    for name, of_nodes in graph.attributes.items():
        nx.set_node_attributes(result, dict(zip(labels, of_nodes, strict=True)), name)
    return result
