"""Runs the built program on one CPU thread, for the scripts beside this file."""

import csv
import dataclasses
import json
import os
import pathlib
import subprocess
import tempfile

PROGRAM = os.environ.get("COEVO", str(pathlib.Path(__file__).parents[1] / "build/bin/coevo"))


@dataclasses.dataclass
class Run:
    seconds: float  # of the simulation alone, without reading the network
    events: int
    last_row: dict[str, str]


def run_coevo(arguments: list[str], limit: float = 3600) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        command = [PROGRAM, "run", *arguments, "--backend", "cpu", "--threads", "1", "--out", folder]
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=limit, check=False)
        except subprocess.TimeoutExpired as error:
            raise TimeoutError from error
        if done.returncode != 0:
            raise SystemExit(done.stderr)
        record = json.loads(pathlib.Path(folder, "run.json").read_text())
    return Run(record["seconds"], record["events"], list(csv.DictReader(done.stdout.splitlines()))[-1])
