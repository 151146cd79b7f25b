"""Writes coevo/_keywords.py from the table of options, so that editors and type checkers know the keywords.

After a change to the table, build and run: PYTHONPATH=build/python python3 -P python/write_keywords.py
"""

from pathlib import Path

from coevo._options import OPTIONS

TARGET = Path(__file__).parent / "coevo" / "_keywords.py"

HEAD = '''"""The keywords of each function, for editors and type checkers. python/write_keywords.py writes this file."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict

from coevo._types import Path, Ranges, Texts
'''

TYPE_OF_KIND = {
    "switch": "bool",
    "whole": "int | None",
    "real": "float | None",
    "seed": "int | None",
    "text": "str | None",
    "path": "Path | None",
    "texts": "Texts | None",
    "wholes": "int | Iterable[int] | None",
    "reals": "float | Iterable[float] | None",
    "values": "Mapping[str, float] | None",
}

# These take Python's own objects too.
TYPE_OF_KEYWORD = {
    "network": 'Any\n    """A NetworkX or igraph graph, a SciPy sparse matrix, an array of links, or a path."""',
    "states": "Path | Mapping[Any, str] | None",
    "columns": "str | Iterable[int | str] | None",
    "vary": "Ranges",
    "link_kinds": "str | Mapping[str, float] | None",
}

PROGRESS = '''    progress: bool | Callable[[float], object]
    """False for no bar, or a function that is told the share that is done."""
'''


def class_for(command: str) -> str:
    text = f"\n\nclass {command.title()}Options(TypedDict, total=False):\n"
    for option in OPTIONS:
        if command in option.commands:
            text += f"    {option.keyword}: {TYPE_OF_KEYWORD.get(option.keyword, TYPE_OF_KIND[option.kind])}\n"
    return text + PROGRESS if command in ("run", "sweep") else text


def module_text() -> str:
    return HEAD + "".join(map(class_for, ["run", "sweep", "branch", "solve", "count"]))


if __name__ == "__main__":
    TARGET.write_text(module_text())
