"""Which generations of GPUs the build chooses, with stand-ins for nvcc and nvidia-smi."""

import os
import re
import subprocess
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "cmake/GpuGenerations.cmake"
NO_DRIVER = "echo 'NVIDIA-SMI 550.54 has failed'; exit 9"


@pytest.mark.parametrize(
    ("nvidia_smi", "environment", "option", "chosen"),
    [
        (NO_DRIVER, "", "", "75-virtual"),
        ("echo 8.0; echo 8.0; echo 9.0", "", "", "80;90"),
        ("echo 8.6; echo 12.0", "", "", "86;75-virtual"),  # which is newer than this nvcc
        ("echo 8.0", "86;90", "", "86;90"),
        ("echo 8.0", "86", "90-real", "90-real"),
        (NO_DRIVER, "all", "", "75;80-real;86-real;90-real"),
    ],
)
def test_the_build_takes_what_is_asked_or_else_what_is_there(nvidia_smi, environment, option, chosen, tmp_path):
    for name, code in {"nvidia-smi": nvidia_smi, "nvcc": "printf 'compute_%s\\n' 75 80 86 90"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{code}\n")
        (tmp_path / name).chmod(0o755)
    ending = subprocess.run(
        ["cmake", f"-DCOEVO_NVCC={tmp_path}/nvcc", f"-DCMAKE_CUDA_ARCHITECTURES={option}", "-P", SCRIPT],
        env={**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}", "CUDAARCHS": environment},
        capture_output=True,
        text=True,
        check=True,
    )
    assert re.search(r"GPU generations (\S+):", ending.stdout)[1] == chosen


def test_an_nvcc_that_cannot_compile_gives_a_warning_and_a_build_for_the_cpu(tmp_path):
    nvcc = tmp_path / "nvcc"
    nvcc.write_text('#!/bin/sh\n[ "$1" = --version ] && echo "release 12.0" && exit\necho "unsupported GNU"; exit 1\n')
    nvcc.chmod(0o755)
    command = ["cmake", "-DCOEVO_CUDA=ON", f"-DCOEVO_NVCC={nvcc}", "-P", SCRIPT.with_name("Cuda.cmake")]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "building for the CPU only" in done.stderr
    assert "unsupported GNU" in done.stderr
