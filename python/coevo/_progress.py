"""The progress bar."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm

_QUIET_SECONDS = 2


class ProgressBar:
    """Appears only once the work has proved long, and leaves nothing behind."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._bar: tqdm[NoReturn] | None = None

    def show(self, share: float) -> None:
        if self._bar is not None:
            self._bar.update(min(share, 1) - self._bar.n)
        elif time.monotonic() - self._start > _QUIET_SECONDS:
            from tqdm import tqdm

            self._bar = tqdm(total=1, initial=share, leave=False, bar_format="coevo {l_bar}{bar}| {remaining} left")

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
