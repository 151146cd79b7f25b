#!/usr/bin/env python3
"""Runs clang-tidy on the files of build/lint, but not on those that it has already passed as they are now.

scripts/lint prepares that folder and calls this. What has passed is noted in ~/.cache/coevo/tidy, for all checkouts.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build/lint"
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "coevo/tidy"
# Another library's code, and the targets that compile the files of other targets once more.
LEFT_OUT = re.compile("nanobind|coevo-fuzz|coevo-gpu-tests|coevo-emulated|coevo-shared-runtime|coevo_checked_cpu")


def output_of(words: list[str]) -> str:
    return subprocess.run(words, cwd=BUILD, stdout=subprocess.PIPE, text=True, check=True).stdout


def files_read_by(command: str) -> list[Path]:
    """The source and all its headers, the system's too."""
    words = [word for word in shlex.split(command) if word != "-fsanitize=fuzzer"]  # which GCC does not know
    output = words.index("-o")
    rule = output_of([*words[:output], *words[output + 2 :], "-M"])
    return [BUILD / name for name in shlex.split(rule.replace("\\\n", " "))[1:]]


def fingerprint(command: str) -> str:
    """Of all that decides clang-tidy's verdict, except for the checkout's folder."""
    parts = [output_of(["clang-tidy", "--version"]).encode(), command.encode()]
    for file in [ROOT / ".clang-tidy", *files_read_by(command)]:
        parts += [bytes(file), file.read_bytes()]
    return hashlib.sha256(b"\0".join(parts).replace(bytes(ROOT), b"")).hexdigest()


def passes(file: str, command: str) -> bool:
    mark = PASSED / fingerprint(command)
    if mark.exists():
        return True
    if subprocess.run(["clang-tidy", "-p", BUILD, "--quiet", file], check=False).returncode != 0:
        return False
    mark.touch()
    return True


def main() -> None:
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    commands = {
        entry["file"]: entry["command"]
        for entry in entries
        if entry["file"].endswith((".cpp", ".cxx")) and not LEFT_OUT.search(entry["file"])
    }
    if not commands:
        sys.exit(f"{BUILD} lists no file to check")
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(passes, commands.keys(), commands.values()))
    sys.exit(0 if all(verdicts) else 1)


if __name__ == "__main__":
    main()
