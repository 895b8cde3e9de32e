"""An account of a fit."""

from __future__ import annotations

import html
from collections.abc import Iterator, Mapping
from typing import Any


class Summary(Mapping[str, Any]):
    """What a fit chose, and how well it did.

    It prints as sentences. It also has the fields of the command's JSON report, as keys and as attributes, such as
    `solver`, `rank`, `status`, `validation` and `warnings`.

    >>> import matcomp as mc
    >>> summary = mc.fit([[1, 2, 3], [2, 4, 6], [3, 6, None], [4, 8, 12]]).summary
    >>> summary.rows, summary["observed"]
    (4, 11)
    """

    def __init__(self, sentences: list[str], report: dict[str, Any]) -> None:
        self._sentences = sentences
        self._report = report

    def __getitem__(self, key: str) -> Any:
        return self._report[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._report)

    def __len__(self) -> int:
        return len(self._report)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._report:
            raise AttributeError(f"a summary has no field {name!r}")
        return self._report[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._report]

    def __repr__(self) -> str:
        return "\n".join(self._sentences)

    def _repr_html_(self) -> str:
        # Some of the lines are a table, which is aligned with spaces.
        return f'<pre style="white-space: pre-wrap">{html.escape(repr(self))}</pre>'
