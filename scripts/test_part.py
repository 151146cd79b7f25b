#!/usr/bin/env python3
"""Builds what a change to one file needs, and runs the C++ tests of that file's folder. Run scripts/test once first.

    scripts/test_part.py host/steady/series.cpp

If those tests took over 8 seconds in scripts/test, it leaves out the longest and says so. Before a commit, run all.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TESTS = ROOT / "build/bin/coevo-tests"
PAST_TIMES = ROOT / "build/Testing/Temporary/CTestCostData.txt"
CORES = len(os.sched_getaffinity(0))
MOST_SECONDS = 8

# The tests of host/NAME are in tests/NAME. These folders' are elsewhere.
TESTED_IN = {
    "api": "apps",
    "results": "apps",
    "support": "network",
    "scenario": "plan",
    "coevo": "engine",
    "cpu": "engine",
    "emulator": "cuda",
}


def folder_of_tests(source: Path) -> Path:
    top, *rest = source.resolve().relative_to(ROOT).parts
    name = rest[0] if top in ("host", "include", "tests") and rest else top
    return ROOT / "tests" / TESTED_IN.get(name, name)


def tests_in(folder: Path) -> list[str]:
    with tempfile.NamedTemporaryFile(suffix=".json") as listing:
        subprocess.run(
            [TESTS, "--gtest_list_tests", f"--gtest_output=json:{listing.name}"], capture_output=True, check=True
        )
        suites = json.loads(Path(listing.name).read_text())["testsuites"]
    return [
        f"{suite['name']}.{test['name']}"
        for suite in suites
        for test in suite["testsuite"]
        if (ROOT / "build" / test["file"]).resolve().parent == folder  # ccache makes the paths relative
    ]


def quickest(names: list[str]) -> list[str]:
    """As many as fit in the time. A test that is new has no past time, and is always among them."""
    rows = [line.split() for line in PAST_TIMES.read_text().splitlines()]
    seconds = {row[0]: float(row[2]) for row in rows if len(row) == 3}
    chosen: list[str] = []
    total = 0.0
    for name in sorted(names, key=lambda name: seconds.get(name, 0)):
        total += seconds.get(name, 0)
        if chosen and (total > MOST_SECONDS * CORES or seconds.get(name, 0) > MOST_SECONDS):
            break
        chosen.append(name)
    return chosen


def run_on_all_cores(names: list[str]) -> bool:
    command = [str(TESTS), "--gtest_brief=1", "--gtest_filter=" + ":".join(names)]
    shards = [{"GTEST_TOTAL_SHARDS": str(CORES), "GTEST_SHARD_INDEX": str(index)} for index in range(CORES)]
    running = [subprocess.Popen(command, env={**os.environ, **shard}) for shard in shards]
    statuses = [process.wait() for process in running]
    return not any(statuses)


def main() -> None:
    if len(sys.argv) != 2 or not PAST_TIMES.exists():
        sys.exit(__doc__)
    source = Path(sys.argv[1])
    if not source.exists() or not source.resolve().is_relative_to(ROOT) or not folder_of_tests(source).is_dir():
        sys.exit(f"'{source}' is no file of coevo that has C++ tests")
    folder = folder_of_tests(source)
    targets = ["coevo-tests"]
    if folder.name == "apps":  # whose tests start the programs
        targets += ["coevo_program", "coevo-emulated"]
    if subprocess.run(["cmake", "--build", ROOT / "build", "--target", *targets], check=False).returncode != 0:
        sys.exit(1)

    names = tests_in(folder)
    quick = quickest(names)
    print(
        f"{len(quick)} tests of {folder.relative_to(ROOT)}; {len(names) - len(quick)} long ones are left out",
        flush=True,
    )
    if not quick or not run_on_all_cores(quick):
        sys.exit(1)


if __name__ == "__main__":
    main()
