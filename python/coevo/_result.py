"""What run(), sweep(), branch() and load() give."""

from __future__ import annotations

import html
import json
import warnings
from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from coevo import _core
from coevo._networks import to_networkx
from coevo._types import Path, Texts

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from matplotlib.axes import Axes


def _frame(columns: _core.Columns) -> pd.DataFrame:
    import numpy as np
    import pandas as pd

    def values(kind: str, cells: Any) -> Any:
        if kind == "O":
            return cells
        numbers = np.frombuffer(cells, kind)
        # Signed where they fit, as pandas reads them from a file, so that a difference does not wrap.
        return numbers.view(np.int64) if kind == "u8" and (numbers >> 63 == 0).all() else numbers

    names = [name for name, _, _ in columns]
    if names and all(kind == "f8" for _, kind, _ in columns):  # one block, which pandas takes far sooner
        block = np.frombuffer(bytearray().join(cells for _, _, cells in columns)).reshape(len(names), -1)
        return pd.DataFrame(block.T, columns=names, copy=False)
    frame = pd.DataFrame({place: values(kind, cells) for place, (_, kind, cells) in enumerate(columns)}, copy=True)
    frame.columns = pd.Index(names)
    return frame


class Result:
    """Of a run, a sweep or a branch. Each table has the columns of its CSV file, and is empty if there is none."""

    def __init__(self, core: _core.Result, notes: list[str], label_of: Mapping[str, Hashable] | None) -> None:
        self._core = core
        self._label_of = label_of
        self.notes = notes
        """What the command line would have said on the way, such as what was read."""

    def __reduce__(self) -> tuple[type[Result], tuple[Any, ...]]:
        """Without the frames, which are made again when they are asked for."""
        return Result, (self._core, self.notes, None if self._label_of is None else dict(self._label_of))

    @cached_property
    def ensemble(self) -> pd.DataFrame:
        return _frame(self._core.table("ensemble"))

    @cached_property
    def meanfield(self) -> pd.DataFrame:
        return _frame(self._core.table("meanfield"))

    @cached_property
    def closures(self) -> pd.DataFrame:
        return _frame(self._core.table("closures"))

    @cached_property
    def degrees(self) -> pd.DataFrame:
        return _frame(self._core.table("degrees"))

    @cached_property
    def branches(self) -> pd.DataFrame:
        return _frame(self._core.table("branches"))

    @cached_property
    def runs(self) -> pd.DataFrame:
        """Each realization's own time series, with `keep_runs`."""
        return _frame(self._core.table("runs"))

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        """What happened in each realization of a run, with `outcomes`."""
        return _frame(self._core.table("outcomes"))

    @cached_property
    def histograms(self) -> pd.DataFrame:
        return _frame(self._core.table("histograms"))

    @cached_property
    def node_risk(self) -> pd.DataFrame:
        """Each node's chance of each state at the end, with `node_risk`. The nodes are those of your own graph."""
        frame = _frame(self._core.table("node_risk"))
        if not frame.empty:
            nodes: list[Any] = [self._nodes_by_label.get(label, label) for label in frame["node"]]
            frame["node"] = nodes
        return frame

    @cached_property
    def _nodes_by_label(self) -> Mapping[str, Hashable]:
        if self._label_of is not None:
            return self._label_of
        source = self.record.get("network", {})
        is_drawn = "file" not in source and "degree_file" not in source
        return {str(node): node for node in range(source.get("nodes", 0))} if is_drawn else {}

    @cached_property
    def networks(self) -> dict[int, nx.Graph[Any]]:
        """The final networks of the realizations in `keep_networks`. Each node has its `state`."""
        return {run: to_networkx(graph, self._nodes_by_label) for run, graph in self._core.networks.items()}

    @cached_property
    def record(self) -> dict[str, Any]:
        """The contents of run.json."""
        return dict(json.loads(self._core.record or "{}"))

    @property
    def summary(self) -> str:
        return self._core.summary

    def score(self, closure: Texts) -> pd.DataFrame:
        """`closures`, with these too, such as "mine: ISI = IS + IS*SSI/SS". Their `error_se` is NaN."""
        return _frame(self._core.score([closure] if isinstance(closure, str) else list(closure)))

    def save(self, folder: Path, *, force: bool = False) -> None:
        """Writes the tables, run.json and report.html. An earlier result is replaced only with `force`."""
        try:
            notes = self._core.save(folder, force)
        except RuntimeError as error:
            raise OSError(str(error)) from None
        for note in notes:
            warnings.warn(note, stacklevel=2)

    def plot(self, chains: Texts | None = None, *, ax: Axes | None = None) -> Axes:
        """Draws the simulated counts, with one standard error, and each theory's. By default they are the nodes'."""
        from coevo._plot import Tables, plot  # Matplotlib is slow to import

        return plot(Tables(self.ensemble, self.meanfield, self.branches, self.record), chains, ax)

    def _headline(self) -> str:
        if not self.record:
            return self.summary
        network = self.record["network"]
        kind = ("run", "sweep", "branch")[(self.record["format"] - 1) % 3]
        size = f"{network['nodes']} nodes and {network['links']} links"
        return f"{'partial ' if self.record.get('partial') else ''}{kind} of {self.record['model']['name']} on {size}"

    def __repr__(self) -> str:
        return f"<coevo.Result: {self._headline()}>"

    def _repr_html_(self) -> str:
        table = self.branches if self.ensemble.empty else self.ensemble
        text = "\n".join([*self.notes, self.summary]).strip()
        shown = table.to_html(max_rows=8, max_cols=13, index=False)
        return f"<b>coevo: {html.escape(self._headline())}</b><pre>{html.escape(text)}</pre>{shown}"
