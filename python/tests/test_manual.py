"""Runs the fenced examples of the manual, in their order, and the notebook."""

import csv
import random
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/python.md"])
def test_a_pages_examples_run(page, tmp_path):
    blocks = re.findall(r"^```(sh|python)\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    assert blocks
    for language, program in (("sh", ["bash", "-euo", "pipefail"]), ("python", [sys.executable])):
        script = "".join(code for kind, code in blocks if kind == language)
        ending = subprocess.run([*program, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=False)
        assert ending.returncode == 0, ending.stderr


def test_the_tutorials_study_runs_on_a_list_of_contacts(tmp_path):
    """The public file is not part of the project, so one of the same form stands in for it."""
    rng = random.Random(1)
    rows = [(1291597340 + 20 * line, *rng.sample(range(1100, 1130), 2), "NUR", "PAT") for line in range(9000)]
    text = "".join("\t".join(map(str, row)) + "\n" for row in rows)
    (tmp_path / "detailed_list_of_contacts_Hospital.dat").write_text(text)
    blocks = re.findall(r"^```bash\n(.*?)^```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL | re.MULTILINE)
    subprocess.run(["bash", "-eu", "-c", "".join(blocks)], cwd=tmp_path, check=True)
    chances = [float(row["given"]) for row in csv.DictReader((tmp_path / "ward.csv").read_text().splitlines())]
    assert chances[0] < 0.05 < chances[2] < chances[-1]


# What differs from run to run, or from machine to machine.
UNREPEATABLE = r"^back end: .*|(?<= events in ).*"
NUMBER = r"(\d+(?:\.\d+)?(?:e[+-]?\d+)?)"


def texts_and_numbers(output):
    parts = re.split(NUMBER, re.sub(UNREPEATABLE, "", output.strip(), flags=re.MULTILINE))
    return parts[0::2], [float(number) for number in parts[1::2]]


@pytest.mark.parametrize("page", [str(page.relative_to(ROOT)) for page in PAGES if "```console" in page.read_text()])
def test_the_output_that_a_page_shows_is_real(page, tmp_path):
    blocks = re.findall(r"^```console\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    examples = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks), re.MULTILINE)
    assert examples
    for line, shown in examples:
        ending = subprocess.run(["bash", "-c", line], cwd=tmp_path, capture_output=True, text=True, check=False)
        texts, numbers = texts_and_numbers(ending.stdout + ending.stderr)
        shown_texts, shown_numbers = texts_and_numbers(shown)
        assert texts == shown_texts, line
        assert numbers == pytest.approx(shown_numbers, rel=1e-6), line  # maths libraries differ in the last digits


def test_links_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings], (
                    page.name,
                    anchor,
                )


def test_every_command_has_an_example_and_every_option_is_in_the_manual(command):
    manual = (ROOT / "docs/command-line.md").read_text()
    names = re.findall(r"^  ([a-z]+)  +[A-Z]", command("--help").stdout, re.MULTILINE)
    assert len(names) >= 13
    for name in names:
        text = command(name, "--help").stdout
        assert f"Example:\n  coevo {name} " in text
        assert f"$ coevo {name} " in manual
        assert [flag for flag in re.findall(r"^  (--[a-z-]+)", text, re.MULTILINE) if f"`{flag}" not in manual] == []


def test_the_notebook_runs_and_draws(tmp_path):
    notebook = nbformat.read(ROOT / "examples/own_closure.ipynb", as_version=4)
    NotebookClient(notebook, timeout=200, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in data for data in shown)
    assert any("mine" in data.get("text/html", "") for data in shown)
