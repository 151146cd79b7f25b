"""The weights and kinds of a graph's links, and the attributes of its nodes. Only a model that uses them reads them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, MutableMapping, Sequence
from typing import Any, NamedTuple

from coevo import _core


class TraitNames(NamedTuple):
    """The attributes of a graph's links that hold them."""

    weight: str = "weight"
    kind: str = "kind"


def take_trait_names(options: MutableMapping[str, Any]) -> TraitNames:
    """The names that the options give. They are replaced there by the usual ones, which coevo's own graph has."""
    names = usual = TraitNames()
    weights, kinds = options.get("weights"), options.get("link_kinds")
    if isinstance(weights, str) and weights not in ("", "count") and not ("(" in weights and "=" in weights):
        names = names._replace(weight=weights.removeprefix("sum:") or usual.weight)
        options["weights"] = ("sum:" if weights.startswith("sum:") else "") + usual.weight
    if isinstance(kinds, str) and kinds and "=" not in kinds:
        names = names._replace(kind=kinds)
        options["link_kinds"] = usual.kind
    return names


def _number(value: Any) -> float:
    """NaN, which stands for a missing value, if it is no number."""
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _has_any(values: Sequence[object]) -> bool:
    return any(value is not None for value in values)


def add_traits(
    graph: _core.Graph,
    weights: Sequence[object],
    kinds: Sequence[object],
    attributes: Mapping[Hashable, Sequence[object]],
) -> bool:
    """None is a missing value. Says whether any link has a weight."""
    if _has_any(weights):
        graph.weights = [_number(weight) for weight in weights]
    if _has_any(kinds):
        graph.kinds = ["" if kind is None else str(kind).encode(errors="replace").decode() for kind in kinds]
    # A model's attribute has an ASCII name.
    graph.attributes = {
        name: [_number(value) for value in values]
        for name, values in attributes.items()
        if isinstance(name, str) and name.isascii()
    }
    return _has_any(weights)
