"""Result.plot(): a colour for each chain, and a dash for each theory."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes

from coevo._types import Texts

# Okabe and Ito's, which stay apart for colour-blind readers.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
_DASHES: list[Any] = ["-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3))]


class Tables(NamedTuple):
    """What is drawn of a result."""

    ensemble: pd.DataFrame
    meanfield: pd.DataFrame
    branches: pd.DataFrame
    record: dict[str, Any]


def _varied(result: Tables) -> list[str]:
    names = [text.partition("=")[0].strip() for text in result.record.get("vary", [])]
    return names + (["direction"] if result.record.get("hysteresis") else [])


def _curves(table: pd.DataFrame, fixed: list[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """The rows for each setting of the other varied parameters, with its label."""
    if not fixed:
        yield "", table
        return
    for values, rows in table.groupby(fixed, sort=False):
        yield "".join(f", {name} = {value:g}" for name, value in zip(fixed, values, strict=True)), rows


def _draw_simulation(result: Tables, chains: list[str], x: str, fixed: list[str], ax: Axes) -> None:
    colours: dict[str, str] = {}
    for chain in chains:
        for setting, rows in _curves(result.ensemble, fixed):
            colour = colours.setdefault(chain + setting, _COLOURS[len(colours) % len(_COLOURS)])
            shown = rows.iloc[:: max(1, len(rows) // 25)] if x == "t" else rows
            label = f"{chain}{setting}, simulated"
            ax.errorbar(shown[x], shown[chain], shown[f"{chain}_se"], fmt="o", ms=3.5, color=colour, label=label)
    for place, (theory, table) in enumerate(result.meanfield.groupby("theory", sort=False)):
        dash = _DASHES[place % len(_DASHES)]
        solved = [chain for chain in chains if chain in table]
        for chain in solved:
            for setting, rows in _curves(table.sort_values(x), fixed):
                ax.plot(rows[x], rows[chain], linestyle=dash, linewidth=1.2, color=colours[chain + setting])
        if solved:
            ax.plot([], [], linestyle=dash, linewidth=1.2, color="0.3", label=str(theory))


def _draw_branches(result: Tables, chains: list[str], x: str, ax: Axes) -> None:
    curves = [(chain, *group) for chain in chains for group in result.branches.groupby("theory", sort=False)]
    for place, (chain, theory, table) in enumerate(curves):
        colour = _COLOURS[place % len(_COLOURS)]
        for _, rows in table.groupby("branch"):
            marked = rows["point"] != "regular"
            ax.plot(rows[x], rows[chain], ":", color=colour)
            ax.plot(rows[x], rows[chain].where((rows["stable"] == 1) | marked), color=colour)
            ax.plot(rows[x][marked], rows[chain][marked], "o", ms=4, color=colour)
        ax.plot([], [], color=colour, label=f"{chain}, {theory}")
    ax.plot([], [], ":", color="0.3", label="unstable")


def plot(result: Tables, chains: Texts | None, ax: Axes | None) -> Axes:
    is_branch = result.ensemble.empty
    table = result.branches if is_branch else result.ensemble
    if table.empty:
        raise ValueError("the result has nothing to draw")
    if chains is None:
        chains = tomllib.loads(result.record["model"]["text"])["states"]
    names = [name.strip() for name in (chains.split(",") if isinstance(chains, str) else chains)]
    for name in names:
        if (name if is_branch else f"{name}_se") not in table:
            raise ValueError(f"the result does not hold the chain {name!r}; ask for it with chains=")
    if ax is None:
        _, ax = plt.subplots(layout="constrained")
    x, *fixed = _varied(result) or ["t"]
    if is_branch:
        _draw_branches(result, names, x, ax)
    else:
        _draw_simulation(result, names, x, fixed, ax)
    if x != "t" and 0 < 50 * table[x].min() < table[x].max():
        ax.set_xscale("log")
    ax.set(xlabel=x, ylabel="count")
    ax.legend(frameon=False, fontsize="small")
    return ax
