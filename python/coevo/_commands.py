"""A function for each subcommand. Bad input raises ValueError, with the command line's message."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Unpack

from coevo import _core
from coevo._keywords import BranchOptions, CountOptions, RunOptions, SolveOptions, SweepOptions
from coevo._networks import to_network
from coevo._options import command_words, is_path, model_text
from coevo._progress import ProgressBar
from coevo._result import Result
from coevo._traits import take_trait_names
from coevo._types import Model, Path

if TYPE_CHECKING:
    import pandas as pd

_log = logging.getLogger("coevo")


def _call(command: str, model: Model, given: Mapping[str, Any]) -> Result:
    options = dict(given)
    in_memory = {key for key in ("network", "states") if options.get(key) is not None and not is_path(options[key])}
    network = to_network(options.pop("network"), take_trait_names(options)) if "network" in in_memory else None
    states = dict(options.pop("states")) if "states" in in_memory else {}
    if "states" in in_memory and not states:
        raise ValueError("--states gives no node a state")
    state_of = network.states_by_text(states) if network else {str(node): str(one) for node, one in states.items()}
    name, text = ("model", model_text(model)) if isinstance(model, Mapping) else (model, "")

    notes: list[str] = []

    def note(line: str) -> None:
        if network and line.startswith("the graph:"):
            line = network.with_remarks(line)
        notes.append(line)
        _log.info("%s", line)

    bar = ProgressBar()
    progress = options.pop("progress", True)
    if not callable(progress):
        progress = bar.show if progress else lambda _share: None
    try:
        words = command_words(command, name, options)
        core, error = _core.call(words, text, network.graph if network else None, state_of, note, progress)
    finally:
        bar.close()
    result = Result(core, notes, network.label_of if network else None)
    if error is None:
        return result
    vars(error)["result"] = result if core.record else None
    raise error


def run(model: Model, **options: Unpack[RunOptions]) -> Result:
    """Simulates an ensemble, and compares it with theory.

    `model` is a shipped model's name, the path of a model file, study file or run.json, or a dict with a model file's
    keys. On Ctrl-C, the KeyboardInterrupt's attribute `result` has the realizations that were finished, or is None.
    """
    return _call("run", model, options)


def sweep(model: Model, **options: Unpack[SweepOptions]) -> Result:
    """Finds the steady state at each point of `vary`, such as {"w": [0.1, 1, 10]} or "w=0.1:10:9:log".

    A point that cannot be run has the status "failed", and the summary gives the cause. With `outcomes` or `given`,
    each point is an ensemble that runs to `t_end`, and its row has the means of what happened.
    """
    return _call("sweep", model, options)


def branch(model: Model, **options: Unpack[BranchOptions]) -> Result:
    """Follows the theories' steady states over `vary`, such as "p=0.5:4". The table is the result's `branches`."""
    return _call("branch", model, options)


def solve(model: Model, **options: Unpack[SolveOptions]) -> pd.DataFrame:
    """Integrates one theory."""
    return _call("solve", model, options).ensemble


def count(model: Model, **options: Unpack[CountOptions]) -> pd.DataFrame:
    """Counts the chains of one network, in one row."""
    return _call("count", model, options).ensemble


def load(folder: Path) -> Result:
    """Reads a result that the command line, `out` or `Result.save` wrote."""
    return Result(_core.load(folder), [], None)
