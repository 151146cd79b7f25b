#!/usr/bin/env python3
"""Prints all that a build of coevo says and writes for a wide set of commands, with its timings hidden.

A change that is meant to alter no behaviour must leave this text as it was:

    scripts/transcript.py build/bin/coevo > before.txt
"""

import hashlib
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1] / "tests"

# Each pattern's first group is kept, and the rest of the match is hidden.
UNREPEATABLE = [
    rb"(events in )[0-9.e+-]+ s(, \S+ million a second)?",
    rb'("seconds": )[0-9.e+-]+',
    rb"(, but )\d+ MB is free",
    rb"(, and )\d+ MB can be spared",
    rb'(coevo |this is |"version": ")\d+\.\d+\.\d+',
]


def checkpoint_without_time(data: bytes) -> bytes:
    """The seconds follow the record, and the last line is a checksum that covers them."""
    length_at = data.index(b"\n") + 2
    (length,) = struct.unpack_from("<Q", data, length_at)
    record_end = length_at + 8 + length
    work = data[record_end + 8 : -10]
    return data[length_at + 8 : record_end] + hashlib.sha256(work).hexdigest().encode()


def repeatable(text: bytes, folder: Path) -> bytes:
    for pattern in UNREPEATABLE:
        text = re.sub(pattern, rb"\1_", text)
    return text.replace(os.fsencode(folder), b"FOLDER")


def files_in(folder: Path) -> dict[Path, bytes]:
    return {path: path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file()}


def transcript_of(command: str, folder: Path, path: str) -> bytes:
    before = files_in(folder)
    ending = subprocess.run(
        ["bash", "-c", command], cwd=folder, env={**os.environ, "PATH": path}, capture_output=True, check=False
    )
    parts = [f"$ {command}\nexit {ending.returncode}".encode(), ending.stdout, b"-- standard error", ending.stderr]
    for file, data in files_in(folder).items():
        if before.get(file) == data:
            continue
        parts.append(b"-- " + os.fsencode(file))
        parts.append(checkpoint_without_time(data) if file.name == "checkpoint.coevo" else data)
    return repeatable(b"\n".join(parts), folder) + b"\n"


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    path = f"{Path(sys.argv[1]).resolve().parent}:{os.environ['PATH']}"
    lines = (TESTS / "transcript-commands.txt").read_text().splitlines()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        shutil.copytree(TESTS / "data", folder / "data")
        for command in lines:
            if command and not command.startswith("#"):
                sys.stdout.buffer.write(transcript_of(command, folder, path))


if __name__ == "__main__":
    main()
