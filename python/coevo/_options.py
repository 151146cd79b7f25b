"""Keywords, and the command-line words that they stand for. The command line's own parser checks them."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]
Model: TypeAlias = Path | Mapping[str, Any]
Texts: TypeAlias = str | Iterable[str]
Ranges: TypeAlias = Texts | Mapping[str, str | Iterable[float]]


class NetworkOptions(TypedDict, total=False):
    network: Any
    """A NetworkX or igraph graph, a SciPy sparse matrix, an array of links, or a path."""
    columns: str | Iterable[int | str] | None
    generator: str | None
    degree_file: Path | None
    nodes: int | None
    init: Mapping[str, float] | None
    states: Path | Mapping[Any, str] | None
    seed: int | None


class CountOptions(NetworkOptions, total=False):
    chains: Texts | None
    backend: str | None


class TheoryOptions(NetworkOptions, total=False):
    params: Mapping[str, float] | None
    links: int | None
    theory: Texts | None
    closure: Texts | None


class SolveOptions(TheoryOptions, total=False):
    t_end: float | None
    dt: float | None
    degrees: bool


class BranchOptions(TheoryOptions, total=False):
    vary: Ranges
    out: Path | None
    force: bool


class EnsembleOptions(TheoryOptions, CountOptions, total=False):
    t_end: float | None
    dt: float | None
    runs: int | None
    method: str | None
    threads: int | None
    batch: int | None
    devices: int | Iterable[int] | None
    out: Path | None
    force: bool
    resume: bool
    checkpoint_every: float | None
    shard: str | None
    progress: bool | Callable[[float], object]
    """False for no bar, or a function that is told the share that is done."""


class RunOptions(EnsembleOptions, total=False):
    degrees: bool
    keep_runs: bool
    keep_networks: int | Iterable[int] | None
    save_network: Path | None


class SweepOptions(EnsembleOptions, total=False):
    vary: Ranges
    burn_in: float | None
    precision: float | None
    t_max: float | None
    hysteresis: bool
    reseed: float | None


_FLAGS = {"params": "set", "theories": "theory", "closures": "closure"}
_REPEATED = {"vary", "closure"}  # their texts may hold commas
_SWITCHES = {"degrees", "force", "hysteresis", "keep-runs", "resume"}


def is_path(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


def _text(value: Any) -> str:
    if is_path(value):
        return os.fsdecode(value)
    if isinstance(value, Iterable):
        return ",".join(map(_text, value))
    # NumPy's float32 prints fewer digits than its value has.
    return str(value.item() if hasattr(value, "item") else value)


def _items(value: Any) -> list[str]:
    if hasattr(value, "items") and hasattr(value, "keys"):
        return [f"{name}={_text(one)}" for name, one in value.items()]
    return [_text(one) for one in value] if isinstance(value, Iterable) and not is_path(value) else [_text(value)]


def command_words(command: str, model: Path, options: Mapping[str, object]) -> list[bytes]:
    words = [command]
    for keyword, value in options.items():
        flag = _FLAGS.get(keyword, keyword.replace("_", "-"))
        if value is None or (flag in _SWITCHES and not value):
            continue
        if flag in _SWITCHES:
            words.append(f"--{flag}")
            continue
        items = _items(value)
        for text in items if flag in _REPEATED or not items else [",".join(items)]:
            if not text:
                raise ValueError(f"--{flag} is empty")
            words.append(f"--{flag}={text}")
    return [os.fsencode(word) for word in [*words, "--", model]]


def model_text(model: Mapping[Hashable, Any] | Mapping[str, Any]) -> str:
    import tomli_w

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: plain(one) for key, one in value.items()}
        if isinstance(value, list | tuple):
            return [plain(one) for one in value]
        return value.tolist() if hasattr(value, "tolist") else value

    try:
        return tomli_w.dumps({"format": 1, **plain(model)})
    except TypeError as error:
        raise ValueError(f"the model holds what a model file cannot: {error}") from None
