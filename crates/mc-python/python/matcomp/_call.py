"""One call into the library: its options, its progress, its warnings and its errors."""

from __future__ import annotations

import inspect
import os
import sys
import time
import warnings
from collections.abc import Mapping
from types import TracebackType
from typing import TYPE_CHECKING, Any

from ._options import count
from ._words import Origin, in_our_terms

if TYPE_CHECKING:
    from typing_extensions import Self

_MOST_THREADS = 1024
_BAR_WIDTH = 8


class DataWarning(UserWarning):
    """Something in the data, or in a fit to it, that deserves a look."""


class Call:
    """A context for native functions, which read its `options` and `threads`, and call `show` and `hear`."""

    def __init__(self, options: Mapping[str, Any] | None = None, origin: Origin = "file") -> None:
        self.options = dict(options or {})
        threads = self.options.get("threads")
        self.threads = 0 if threads is None else min(count("threads", threads, 1), _MOST_THREADS)
        self.origin = origin
        self.sentences: list[str] = []
        self.warnings: list[str] = []
        self._started = time.monotonic()
        self._shown = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if self._shown:
            print("\r" + " " * self._shown, end="\r", file=sys.stderr, flush=True)
        if type(error) is ValueError:
            error.args = (in_our_terms(str(error), self.origin),)
        if error is None and not self.options.get("keeps_warnings"):
            for warning in self.warnings:
                warnings.warn(warning, DataWarning, stacklevel=_depth_of_caller())

    def hear(self, sentences: list[str], new_warnings: list[str]) -> None:
        self.sentences += [in_our_terms(sentence, self.origin) for sentence in sentences]
        self.warnings += [in_our_terms(warning, self.origin) for warning in new_warnings]

    def show(self, doing: str | None) -> None:
        """Draws the bar. It goes to and fro, since a fit does not know how many steps it will take."""
        if not doing or not self.options.get("progress"):
            return
        seconds = time.monotonic() - self._started
        place = abs(int(8 * seconds) % (2 * _BAR_WIDTH) - _BAR_WIDTH)
        line = f"[{' ' * place}==={' ' * (_BAR_WIDTH - place)}] {seconds:3.0f}s {doing}".ljust(self._shown)
        self._shown = len(line)
        print("\r" + line, end="", file=sys.stderr, flush=True)


def _depth_of_caller() -> int:
    """The `stacklevel` of the first frame outside this package."""
    package = os.path.dirname(__file__) + os.sep
    frame, depth = inspect.currentframe(), 0
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, depth = frame.f_back, depth + 1
    return depth
