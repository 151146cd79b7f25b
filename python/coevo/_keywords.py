"""The keywords of each function, for editors and type checkers. python/write_keywords.py writes this file."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict

from coevo._types import Path, Ranges, Texts


class RunOptions(TypedDict, total=False):
    network: Any
    """A NetworkX or igraph graph, a SciPy sparse matrix, an array of links, or a path."""
    columns: str | Iterable[int | str] | None
    format: str | None
    assume: Texts | None
    generator: str | None
    degree_file: Path | None
    nodes: int | None
    states: Path | Mapping[Any, str] | None
    init: Mapping[str, float] | None
    init_nodes: Mapping[str, float] | None
    weights: str | None
    link_kinds: str | Mapping[str, float] | None
    attributes: Path | None
    params: Mapping[str, float] | None
    at: Texts | None
    links: int | None
    closure: Texts | None
    t_end: float | None
    dt: float | None
    runs: int | None
    count: str | None
    chains: Texts | None
    seed: int | None
    backend: str | None
    theory: Texts | None
    method: str | None
    threads: int | None
    batch: int | None
    devices: int | Iterable[int] | None
    out: Path | None
    force: bool
    resume: bool
    checkpoint_every: float | None
    shard: str | None
    degrees: bool
    keep_runs: bool
    save_network: Path | None
    keep_networks: int | Iterable[int] | None
    outcomes: bool
    given: str | None
    incidence: bool
    quantiles: float | Iterable[float] | None
    node_risk: bool
    events: Path | None
    event_runs: int | Iterable[int] | None
    progress: bool | Callable[[float], object]
    """False for no bar, or a function that is told the share that is done."""


class SweepOptions(TypedDict, total=False):
    vary: Ranges
    hysteresis: bool
    reseed: float | None
    burn_in: float | None
    precision: float | None
    t_max: float | None
    max_runs: int | None
    quasi_stationary: bool
    network: Any
    """A NetworkX or igraph graph, a SciPy sparse matrix, an array of links, or a path."""
    columns: str | Iterable[int | str] | None
    format: str | None
    assume: Texts | None
    generator: str | None
    degree_file: Path | None
    nodes: int | None
    states: Path | Mapping[Any, str] | None
    init: Mapping[str, float] | None
    init_nodes: Mapping[str, float] | None
    weights: str | None
    link_kinds: str | Mapping[str, float] | None
    attributes: Path | None
    params: Mapping[str, float] | None
    at: Texts | None
    links: int | None
    closure: Texts | None
    t_end: float | None
    dt: float | None
    runs: int | None
    count: str | None
    chains: Texts | None
    seed: int | None
    backend: str | None
    theory: Texts | None
    method: str | None
    threads: int | None
    batch: int | None
    devices: int | Iterable[int] | None
    out: Path | None
    force: bool
    resume: bool
    checkpoint_every: float | None
    shard: str | None
    outcomes: bool
    given: str | None
    progress: bool | Callable[[float], object]
    """False for no bar, or a function that is told the share that is done."""


class BranchOptions(TypedDict, total=False):
    vary: Ranges
    network: Any
    """A NetworkX or igraph graph, a SciPy sparse matrix, an array of links, or a path."""
    columns: str | Iterable[int | str] | None
    format: str | None
    assume: Texts | None
    generator: str | None
    degree_file: Path | None
    nodes: int | None
    states: Path | Mapping[Any, str] | None
    init: Mapping[str, float] | None
    init_nodes: Mapping[str, float] | None
    weights: str | None
    link_kinds: str | Mapping[str, float] | None
    attributes: Path | None
    params: Mapping[str, float] | None
    links: int | None
    closure: Texts | None
    seed: int | None
    theory: Texts | None
    out: Path | None
    force: bool


class SolveOptions(TypedDict, total=False):
    network: Any
    """A NetworkX or igraph graph, a SciPy sparse matrix, an array of links, or a path."""
    columns: str | Iterable[int | str] | None
    format: str | None
    assume: Texts | None
    generator: str | None
    degree_file: Path | None
    nodes: int | None
    states: Path | Mapping[Any, str] | None
    init: Mapping[str, float] | None
    init_nodes: Mapping[str, float] | None
    weights: str | None
    link_kinds: str | Mapping[str, float] | None
    attributes: Path | None
    params: Mapping[str, float] | None
    at: Texts | None
    links: int | None
    closure: Texts | None
    t_end: float | None
    dt: float | None
    seed: int | None
    theory: Texts | None
    degrees: bool


class CountOptions(TypedDict, total=False):
    network: Any
    """A NetworkX or igraph graph, a SciPy sparse matrix, an array of links, or a path."""
    columns: str | Iterable[int | str] | None
    format: str | None
    assume: Texts | None
    generator: str | None
    degree_file: Path | None
    nodes: int | None
    states: Path | Mapping[Any, str] | None
    init: Mapping[str, float] | None
    init_nodes: Mapping[str, float] | None
    weights: str | None
    link_kinds: str | Mapping[str, float] | None
    attributes: Path | None
    chains: Texts | None
    seed: int | None
    backend: str | None
