"""The code runs in one direction. The order of the folders is read from the table in docs/architecture.md."""

import ast
import functools
import re
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCES = [
    path
    for top in ("include", "host", "cuda", "apps", "python")
    for path in sorted((ROOT / top).rglob("*"))
    if path.suffix in (".cpp", ".hpp", ".cu", ".cuh")
]
ENGINE = ("include/coevo/engine/", "host/cpu/", "cuda/")
THEORY = ("host/theory/", "host/continuation/")


def heights():
    """By folder or file. The table begins with the top layer."""
    section = (ROOT / "docs/architecture.md").read_text().split("\n## The layers\n")[1].split("\n## ")[0]
    rows = [re.findall(r"`([^`]+)`", line.split("|")[2]) for line in section.splitlines() if line.startswith("| ")]
    return {place: height for height, row in enumerate(reversed(rows)) for place in row}


HEIGHTS = heights()


def place_of(path):
    name = str(path.relative_to(ROOT))
    places = [place for place in HEIGHTS if name.startswith(place)]
    assert places, f"{name} is in no layer of docs/architecture.md"
    return max(places, key=len)


@functools.cache
def includes_of(path):
    names = re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE)
    folders = [path.parent, *(ROOT / top for top in ("include", "host", "cuda", "cuda/toolkit", "apps"))]
    return [next((folder / name).resolve() for folder in folders if (folder / name).exists()) for name in names]


def uses():
    return [(path, place_of(path), place_of(other)) for path in SOURCES for other in includes_of(path)]


def test_each_folder_uses_only_those_below_it():
    assert len(uses()) > 500
    assert [
        (path.name, user, used) for path, user, used in uses() if used != user and HEIGHTS[used] >= HEIGHTS[user]
    ] == []


def test_simulation_and_theory_know_nothing_of_each_other():
    crossings = [(user, used) for _, user, used in uses() if {user, used} & set(ENGINE) and {user, used} & set(THEORY)]
    assert crossings == []


def test_no_header_includes_itself_through_others():
    TopologicalSorter({path: includes_of(path) for path in SOURCES}).prepare()


def test_the_layers_that_do_the_work_never_see_the_options():
    @functools.cache
    def sees_options(path):
        return path.name == "options.hpp" or any(map(sees_options, includes_of(path)))

    inner = ("host/execution/", "host/statistics/", "host/steady/", "host/outcomes/", "host/results/")
    assert set(inner) <= set(HEIGHTS)
    assert [path.name for path in SOURCES if place_of(path) in inner and sees_options(path)] == []


def test_every_member_of_the_options_is_in_their_table():
    code = re.sub(r"//.*", "", (ROOT / "include/coevo/api/options.hpp").read_text())
    members = re.findall(r"^  [^=;]* (\w+)(?: = .*)?;", code, re.MULTILINE)
    declared = re.findall(r"&Options::(\w+)", (ROOT / "host/plan/option_table.cpp").read_text())
    assert set(members) - set(declared) == {"graph"}  # which is no text in any form


def test_every_header_says_what_it_is_for():
    headers = [path for path in SOURCES if path.suffix in (".hpp", ".cuh")]
    assert [path.name for path in headers if not path.read_text().startswith("// ")] == []


def test_the_python_modules_have_no_circle():
    def imports_of(path):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module == "coevo":
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module.startswith("coevo."):
                yield node.module.removeprefix("coevo.")

    modules = {path.stem: set(imports_of(path)) for path in (ROOT / "python/coevo").glob("*.py")}
    assert "_result" in modules["_commands"]
    TopologicalSorter(modules).prepare()
