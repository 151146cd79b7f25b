from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Columns: TypeAlias = list[tuple[str, str, Any]]

class Graph:
    def __init__(self, labels: Sequence[str], links: NDArray[np.uint32], states: Sequence[str], /) -> None: ...
    labels: list[str]
    states: list[str]
    links: bytes
    weights: list[float]
    kinds: list[str]
    attributes: dict[str, list[float]]

class Result:
    record: str
    summary: str
    networks: dict[int, Graph]
    def table(self, name: str, /) -> Columns: ...
    def score(self, closures: Sequence[str], /) -> Columns: ...
    def save(self, folder: str | PathLike[str], force: bool, /) -> list[str]: ...

def call(
    words: Sequence[bytes],
    model_text: str,
    graph: Graph | None,
    state_of: Mapping[str, str],
    note: Callable[[str], object],
    progress: Callable[[float], object],
    /,
) -> tuple[Result, BaseException | None]: ...
def load(folder: str | PathLike[str], /) -> Result: ...
def main(words: Sequence[bytes], /) -> int: ...
def options() -> list[tuple[str, str, str, str, bool, list[str]]]: ...
def version() -> str: ...
