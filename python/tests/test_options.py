"""The forms that are made from the table of options outside C++: Python's keywords, and the shells' completion."""

import runpy
import subprocess
from pathlib import Path

import pytest

import coevo
from coevo._options import OPTIONS, command_words

ROOT = Path(__file__).parents[2]

VALUE_AND_TEXTS = {
    "switch": (True, [""]),
    "whole": (37, ["=37"]),
    "real": (0.1 + 0.2, ["=0.30000000000000004"]),
    "seed": (2**64 - 1, ["=18446744073709551615"]),
    "text": ("a,b", ["=a,b"]),
    "path": (Path("some/file"), ["=some/file"]),
    "texts": (["one", "two"], ["=one,two"]),
    "wholes": (range(2), ["=0,1"]),
    "reals": ([0.05, 0.5], ["=0.05,0.5"]),
    "values": ({"a": 0.25, "b": 2}, ["=a=0.25,b=2"]),
}


@pytest.mark.parametrize("option", OPTIONS, ids=lambda option: option.name)
def test_every_keyword_becomes_its_flag(option):
    value, texts = VALUE_AND_TEXTS[option.kind]
    if option.is_repeated:
        texts = ["=one", "=two"]
    words = [word.decode() for word in command_words("run", "sis", {option.keyword: value})]
    assert words == ["run", *(option.flag + text for text in texts), "--", "sis"]


@pytest.mark.parametrize("name", ["run", "sweep", "branch", "solve", "count"])
def test_a_function_takes_the_keywords_of_its_subcommand_and_no_other(name):
    for option in OPTIONS:
        with pytest.raises(ValueError) as refusal:
            getattr(coevo, name)("no-such-model", **{option.keyword: VALUE_AND_TEXTS[option.kind][0]})
        assert (f"unknown option '{option.flag}'" in str(refusal.value)) == (name not in option.commands)


def test_the_typed_keywords_are_those_of_the_table():
    writer = runpy.run_path(ROOT / "python/write_keywords.py")
    assert writer["TARGET"].read_text() == writer["module_text"](), writer["__doc__"]


@pytest.fixture
def files(tmp_path):
    (tmp_path / "my links.txt").touch()
    (tmp_path / "my-results").mkdir()


def in_bash(script, line, folder):
    """What bash is offered for the last word. It splits words at = as it does on a terminal."""
    words = line.replace("=", " = ").split(" ")
    call = 'COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _coevo; printf "%s\\n" "${COMPREPLY[@]}"'
    ending = subprocess.run(
        ["bash", "-c", f"{script}\n{call}", "bash", *words], cwd=folder, capture_output=True, text=True, check=True
    )
    return set(filter(None, ending.stdout.splitlines()))


def in_zsh(script, line, folder):
    """Types the line and a tab into a real zsh, and gives the matches that its completion system adds."""
    (folder / ".setup").write_text(f"""
        autoload -U compinit; compinit -u -D
        {script}
        compadd() {{
          if (( ${{@[(I)-(O|A|D)]}} )); then builtin compadd "$@"; return; fi
          local -a found; builtin compadd -O found "$@"; print -rl -- $found >>.found; builtin compadd "$@"
        }}
        leave() {{ zle complete-word; exit }}; zle -N leave; bindkey "^I" leave
    """)
    (folder / ".found").write_text("")
    driver = 'zmodload zsh/zpty; zpty z zsh -fi; zpty -w z ". ./.setup"; zpty -wn z "$1\t"; zpty -r z >/dev/null; true'
    subprocess.run(["zsh", "-fc", driver, "zsh", line], cwd=folder, check=True, timeout=60)
    return {word.replace("\\", "") for word in (folder / ".found").read_text().splitlines() if word}


@pytest.mark.parametrize(("shell", "offers"), [("bash", in_bash), ("zsh", in_zsh)])
def test_a_shell_completes_commands_flags_and_values(shell, offers, command, files, tmp_path):
    script = command("completion", shell).stdout
    for line, wanted in {
        "coevo s": {"sweep", "solve", "score"},
        "coevo run voter": {"voter-node", "voter-nonlinear", "voter-random", "voter-same", "voter-triadic"},
        "coevo run sis --method ": {"auto", "leap", "pools", "direct"},
        "coevo run sis --backend=c": {"cpu", "cuda"},
        "coevo run sis --network my": {"my links.txt", "my-results"},
        "coevo run sis --out my": {"my-results"},
        "coevo run sis --nodes ": set(),
        "coevo bench sis-s": {"sis-saturated", "sis-seasonal", "sis-sparse", "sis-small"},
    }.items():
        assert offers(script, line, tmp_path) == wanted, line
    for name in ("run", "sweep", "solve", "bench"):
        flags = {option.flag for option in OPTIONS if name in option.commands}
        assert offers(script, f"coevo {name} sis --", tmp_path) - {"--help", "--save-study", "--json"} == flags


def test_an_unknown_shell_is_refused(command):
    ending = command("completion", "fish")
    assert (ending.returncode, ending.stdout) == (2, "")
    assert "unknown shell 'fish'" in ending.stderr
