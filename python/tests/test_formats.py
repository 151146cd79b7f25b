"""Files that NetworkX, igraph, pandas, NumPy, SciPy and Python's own packers write."""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io

import coevo

FROZEN = {"params": {"p": 0, "r": 0, "w": 0}, "t_end": 0, "runs": 1, "keep_networks": [0], "theory": "homogeneous"}


def dumped(data):
    return lambda graph, path: path.write_text(json.dumps(data(graph)))


def by_igraph(kind):
    def write(graph, path):
        place = {node: i for i, node in enumerate(graph)}
        own = igraph.Graph(len(graph), [(place[a], place[b]) for a, b in graph.edges()])
        own.vs["name"] = own.vs["id"] = [str(node) for node in graph]
        own.es["weight"] = [weight for _, _, weight in graph.edges(data="weight")]
        if kind == "gml":
            del own.vs["id"]
        own.write(str(path), format=kind)

    return write


def as_matrix_market(graph, path):
    with path.open("wb") as file:
        scipy.io.mmwrite(file, nx.to_scipy_sparse_array(graph))


# For each: the writer, whether the nodes keep their labels, and whether it can hold an isolated node.
WRITERS = {
    "edgelist": (nx.write_edgelist, True, False),
    "edgelist with commas": (lambda graph, path: nx.write_edgelist(graph, path, delimiter=","), True, False),
    "weighted edgelist": (nx.write_weighted_edgelist, True, False),
    "adjlist": (nx.write_adjlist, True, True),
    "gexf": (nx.write_gexf, True, True),
    "gml": (nx.write_gml, True, True),
    "graphml": (nx.write_graphml, True, True),
    "pajek": (nx.write_pajek, True, True),
    "node-link": (dumped(lambda graph: nx.node_link_data(graph, edges="links")), True, True),
    "node-link with edges": (dumped(lambda graph: nx.node_link_data(graph, edges="edges")), True, True),
    "adjacency data": (dumped(nx.adjacency_data), True, True),
    "cytoscape": (dumped(nx.cytoscape_data), True, True),
    "dict of lists": (dumped(nx.to_dict_of_lists), True, True),
    "printed edges": (lambda graph, path: path.write_text(str(graph.edges())), True, False),
    "pandas edges": (lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path), True, False),
    "pandas matrix": (lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path), True, True),
    "numpy matrix": (lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)), False, True),
    "matrix market": (as_matrix_market, False, True),
    "igraph edgelist": (by_igraph("edgelist"), False, False),
    "igraph ncol": (by_igraph("ncol"), True, False),
    "igraph lgl": (by_igraph("lgl"), True, True),
    "igraph gml": (by_igraph("gml"), True, True),
    "igraph graphml": (by_igraph("graphml"), False, True),
    "igraph graphmlz": (by_igraph("graphmlz"), False, True),
    "igraph pajek": (by_igraph("pajek"), True, True),
    "igraph adjacency": (by_igraph("adjacency"), False, True),
}


def random_graph(seed):
    graph = nx.gnm_random_graph(12 + 9 * seed, 20 + 14 * seed, seed=seed)
    graph.add_node(len(graph))
    weights = np.random.default_rng(seed).integers(1, 9, graph.size()) / (2 if seed % 3 == 0 else 1)
    nx.set_edge_attributes(graph, dict(zip(graph.edges(), weights.tolist(), strict=True)), "weight")
    return nx.relabel_nodes(graph, "v{}".format) if seed % 2 else graph


def read(path, **options):
    return coevo.run("sis", network=path, **FROZEN, **options).networks[0]


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_that_a_library_wrote_gives_its_graph(name, tmp_path):
    write, keeps_labels, keeps_isolated = WRITERS[name]
    path = tmp_path / ("data.lgl" if name == "igraph lgl" else "data")  # LGL with numbers could be an edge list too
    for seed in range(6):
        graph = random_graph(seed)
        write(graph, path)
        if not keeps_isolated:
            graph.remove_nodes_from(list(nx.isolates(graph)))
        found = read(path)
        assert nx.is_isomorphic(found, graph)
        if keeps_labels:
            assert nx.utils.edges_equal(found.edges(), nx.relabel_nodes(graph, str).edges())


@pytest.mark.parametrize(
    ("write", "name"),
    [
        (by_igraph("dot"), "DOT"),
        (by_igraph("leda"), "LEDA"),
        (by_igraph("pickle"), "pickle"),
        (nx.write_graph6, "graph6"),
        (nx.write_multiline_adjlist, "multiline adjacency list"),
    ],
)
def test_a_format_that_is_not_read_is_refused_by_its_name(write, name, tmp_path):
    write(random_graph(0), tmp_path / "data")
    with pytest.raises(ValueError, match=name):
        read(tmp_path / "data")


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


RING = "".join(f"{node} {(node + 1) % 30000}\n" for node in range(30000)).encode()
PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "bzip2 in two parts": lambda data: bz2.compress(data[:1000]) + bz2.compress(data[1000:]),
    "xz": lzma.compress,
    "zip": lambda data: zipped({"README.txt": b"a b", "ü/größe.txt": data, "__MACOSX/._größe.txt": b"\0"}),
    "gzip in zip": lambda data: zipped({"links.gz": gzip.compress(data)}),
    "tar in bzip2": lambda data: bz2.compress(tarred({"x/ent.x": b"a b", "x/out.x": data})),
    "tar in gzip": lambda data: gzip.compress(tarred({"links": data})),
}


@pytest.mark.parametrize("name", PACKERS)
def test_a_packed_file_is_read_only_if_it_is_whole(name, tmp_path):
    packed = PACKERS[name](RING)
    path = tmp_path / "data"
    path.write_bytes(packed)
    counts = coevo.count("sis", network=path, init={"I": 0})
    assert (counts.S[0], counts.SS[0]) == (30000, 60000)
    middle = len(packed) // 2
    for damaged in (packed[:middle], packed[:-5], packed[:middle] + bytes([packed[middle] ^ 4]) + packed[middle + 1 :]):
        path.write_bytes(damaged)
        with pytest.raises(ValueError, match="damaged or cut short"):
            coevo.count("sis", network=path)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"nodes.csv": b"a", "edges.csv": b"a,b"}, "2 files: 'nodes.csv', 'edges.csv'"),
        ({"xl/workbook.xml": b"<x/>"}, "spreadsheet"),
        ({"README": b"a b"}, "no data"),
    ],
)
def test_an_archive_must_have_one_file_of_data(files, cause, tmp_path):
    (tmp_path / "data").write_bytes(zipped(files))
    with pytest.raises(ValueError, match=cause):
        read(tmp_path / "data")


def test_the_choice_of_a_reading_is_stored_with_the_result(tmp_path, command, printed):
    (tmp_path / "lists").write_text("Wer Wen\n1 2 3 4\n2 3\n")
    choice = "--network lists --format adjacency-list --assume header"
    first = printed(f"run sis {choice} --t-end 1 --out first")
    assert (first.S + first.I)[0] == 4
    assert printed("run first/run.json").equals(first)
    assert command(f"run sis {choice} --t-end 1 --save-study study.toml").returncode == 0
    assert printed("run study.toml").equals(first)
    assert len(read(tmp_path / "lists", format="adjacency-list", assume="header")) == 4
    assert "--format is for the file of --network" in command("run sis --format gml").stderr


def test_inspect_describes_a_network_as_networkx_does(tmp_path, command):
    graph = nx.disjoint_union(nx.karate_club_graph(), nx.path_graph(2))
    nx.write_gexf(graph, tmp_path / "club")
    text = " ".join(command("inspect club").stdout.split())
    degrees = [degree for _, degree in graph.degree()]
    for part in (
        "36 nodes and 79 undirected links",
        "format gexf",
        "first links '0' - '1', '0' - '2'",
        f"least 1, median {np.median(degrees):g}, mean {np.mean(degrees):.4g}, most 17 (of '33')",
        "components 2, of which the largest has 34 nodes",
        f"triangles {sum(nx.triangles(graph).values()) // 3}",
        "'club'",
        "'weight'",
    ):
        assert part in text
