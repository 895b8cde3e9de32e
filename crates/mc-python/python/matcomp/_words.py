"""The library's messages name the command's options and a file's lines. This puts them in a Python caller's terms."""

from __future__ import annotations

import re
from typing import Literal, TypeAlias

Origin: TypeAlias = Literal["file", "frame", "matrix"]

# Text from the data is in quotes, and stays as it is.
_QUOTED = r'"(?:[^"\\]|\\.)*"'
# An option's argument is told from the sentence's next word by its look, or by what follows it.
_ARGUMENT = rf"{_QUOTED}|[^\s;]*[\d=,A-Z][^\s;]*(?<!,)|[^\s;,]+(?=[;,]|$| (?:if|or|and|for|confirms|skips|fits|reads) )"
_CHOICE = r"(?:lists|values|table|triplets|clicks|ratings|last|mean)\b"
_OPTION = rf"(?:`?(?P<verb>fit(?: it)?) )?(?<![\w-])--(?P<option>[a-z-]+)(?: (?P<argument>{_CHOICE}|{_ARGUMENT}))?`?"
_PLACE = rf"\bline (?P<line>\d+)|, column \d+ \((?P<heading>{_QUOTED})\)|\b(?P<lines>lines?)\b"
_PIECE = re.compile(f"{_QUOTED}|{_OPTION}|{_PLACE}")
# Only a file has one.
_SEPARATOR = re.compile(r"--separator(?: or|,) |; give --separator if it has them")
_FLAGS = {"fill-text": "fill_text=True", "round": "round=True", "header": "header=True", "no-header": "header=False"}


def in_our_terms(message: str, origin: Origin) -> str:
    """The message, with keyword arguments for options, and a frame's rows counted from 0.

    >>> in_our_terms('data, line 7, column 3 ("age"): give --missing-in age=999 or --fill-text', "frame")
    'data, row 6, column "age": give missing_in={"age": 999} or fill_text=True'
    >>> in_our_terms('"--no" is on line 3; fit --for lists, or give --feedback clicks.', "file")
    '"--no" is on line 3; fit with purpose="lists", or give feedback="clicks".'
    """

    def translated(piece: re.Match[str]) -> str:
        if piece["option"]:
            keyword = _keyword(piece["option"], piece["argument"], origin)
            return f"{piece['verb']} with {keyword}" if piece["verb"] else keyword
        if origin == "file":
            return piece[0]
        if piece["line"]:
            return f"row {int(piece['line']) - 1}"
        if piece["heading"]:
            return f", column {piece['heading']}"
        return piece[0].replace("line", "row") if piece["lines"] else piece[0]

    if origin != "file":
        message = _SEPARATOR.sub("", message)
    return _PIECE.sub(translated, message)


def _keyword(option: str, argument: str | None, origin: Origin) -> str:
    if option in _FLAGS:
        return _FLAGS[option] + (f" {argument}" if argument else "")
    name = {"for": "purpose", "report": "summary"}.get(option, option.replace("-", "_"))
    if option == "fields":
        if not argument or argument.startswith("ROW"):
            return "row= and column=" if argument == "ROW,COLUMN" else "row=, column= and value="
        fields = zip(("row", "column", "value"), argument.strip('"').split(","), strict=False)
        return ", ".join(f'{role}="{field}"' for role, field in fields)
    if not argument:
        return name if option == "report" else f"{name}="
    if option == "missing-in":
        column, _, mark = argument.strip('"').rpartition("=")
        key = int(column) - 1 if origin == "matrix" and column.isdigit() else f'"{column}"'
        return f"missing_in={{{key}: {_literal(mark)}}}"
    return f"{name}={_literal(argument)}"


def _literal(text: str) -> str:
    return text if re.fullmatch(rf"{_QUOTED}|-?\d[\d.e+-]*", text) else f'"{text}"'
