"""Keywords, and the command-line words that they stand for. The command line's own parser checks them."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from coevo import _core
from coevo._types import Path


class Option(NamedTuple):
    """A row of the library's table of options."""

    name: str
    keyword: str
    flag: str
    kind: str
    is_repeated: bool
    commands: list[str]


OPTIONS = [Option(*row) for row in _core.options()]
_BY_KEYWORD = {spelling: option for option in OPTIONS for spelling in (option.name, option.keyword)}


def is_path(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


def _text(value: Any) -> str:
    if is_path(value):
        return os.fsdecode(value)
    if isinstance(value, Iterable):
        return ",".join(map(_text, value))
    # NumPy's float32 prints fewer digits than its value has.
    return str(value.item() if hasattr(value, "item") else value)


def _items(value: Any) -> list[str]:
    if hasattr(value, "items") and hasattr(value, "keys"):
        return [f"{name}={_text(one)}" for name, one in value.items()]
    return [_text(one) for one in value] if isinstance(value, Iterable) and not is_path(value) else [_text(value)]


def _quoted(item: str) -> str:
    """As in a CSV file, so that the parser keeps its commas."""
    return '"' + item.replace('"', '""') + '"' if "," in item or '"' in item else item


def _flag_words(command: str, keyword: str, value: object) -> list[str]:
    # The parser refuses an unknown keyword, and names the nearest that it knows.
    option = _BY_KEYWORD.get(keyword) or Option(keyword, keyword, "--" + keyword.replace("_", "-"), "text", False, [])
    if option.kind == "switch":
        if value:
            return [option.flag]
        return [f"{option.flag}=false"] if command in option.commands else []  # which overrides a study's
    items = _items(value)
    if option.name == "columns" and len(items) > 1:
        items = [_quoted(item) for item in items]
    texts = items if option.is_repeated or not items else [",".join(items)]
    if not all(texts):
        raise ValueError(f"{option.flag} is empty")
    return [f"{option.flag}={text}" for text in texts]


def command_words(command: str, model: Path, options: Mapping[str, object]) -> list[bytes]:
    given = [(keyword, value) for keyword, value in options.items() if value is not None]
    flags = [word for keyword, value in given for word in _flag_words(command, keyword, value)]
    return [os.fsencode(word) for word in [command, *flags, "--", model]]


def model_text(model: Mapping[Hashable, Any] | Mapping[str, Any]) -> str:
    import tomli_w

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: plain(one) for key, one in value.items()}
        if isinstance(value, list | tuple):
            return [plain(one) for one in value]
        return value.tolist() if hasattr(value, "tolist") else value

    try:
        return tomli_w.dumps({"format": 1, **plain(model)})
    except TypeError as error:
        raise ValueError(f"the model holds what a model file cannot: {error}") from None
