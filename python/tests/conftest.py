import io
import subprocess
import sys

import matplotlib
import pandas as pd
import pytest

matplotlib.use("Agg")


@pytest.fixture
def command(tmp_path):
    """Runs the command line in a scratch folder, and gives how it ended."""

    def run(*words):
        line = [sys.executable, "-m", "coevo", *" ".join(words).split()]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)

    return run


@pytest.fixture
def printed(command):
    """The table that a command prints."""

    def table(*words):
        ending = command(*words)
        assert ending.returncode == 0, ending.stderr
        return pd.read_csv(io.StringIO(ending.stdout))

    return table
