"""The kinds of value that the functions take."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

Path: TypeAlias = str | os.PathLike[str]
Model: TypeAlias = Path | Mapping[str, Any]
Texts: TypeAlias = str | Iterable[str]
Ranges: TypeAlias = Texts | Mapping[str, str | Iterable[float]]
