"""The line that shows a running search."""

from __future__ import annotations

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Progress: TypeAlias = bool | Callable[[str], object] | None

_PERIOD = 0.2  # seconds; a quicker search shows nothing


def _is_watched() -> bool:
    return sys.stderr is not None and (sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"))


@contextmanager
def progress_handler(progress: Progress) -> Iterator[Callable[[str], object] | None]:
    """What the core is to call with each line. A line on stderr is wiped afterwards."""
    if callable(progress):
        yield progress
        return
    if not (_is_watched() if progress is None else progress):
        yield None
        return
    width = shutil.get_terminal_size().columns - 1  # a full line would wrap on some terminals
    began = shown_at = time.monotonic()

    def show(line: str) -> None:
        nonlocal shown_at
        if time.monotonic() - shown_at >= _PERIOD:
            shown_at = time.monotonic()
            print(f"\r{line:{width}.{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown_at != began:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
