"""A table's numbers, read together: its other cells show whether 1,234 is a thousand or a little over one."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple

from firstyear.loaders.files import InputFile, delimited
from firstyear.loaders.files.typed import Typed
from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.spelling import fold
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import Choice, InputError, Question

# What a cell is expected to hold. A count is likely whole; a rate per 1,000 never needs a thousands separator.
# A rough reading only judges what kind a series is.
Kind = Literal["count", "rate", "any", "rough"]

_MISSING = frozenset(word_lists.written("marks")["no number"])
_SUPPRESSED = re.compile(r"\*+|x|c|s|\[c\]|\(s\)|\(?suppressed\)?|confidential|(<=?|≤) ?\d+")
_FLAGS = {"p": "provisional", "e": "estimated", "r": "revised", "b": "break in series", "u": "unreliable"}
_NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?P<power>e[-+]?\d{1,3})?"
    r" ?‰?(?P<mark>[*†‡#]+|[perbu]|\((?:[a-z]|unreliable)\)|\[(?:[a-z]|(?:note )?\d{1,2})\])?",
    re.ASCII,
)
_SHAPES = {
    decimal: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:{indian}\d\d)+,\d{{3}})(?:[{decimal}](\d*))?"
    )
    for decimal, group, indian in ((".", ",", ","), (",", ".", "(?!)"))
}
_SIMPLE = re.compile(r"(?=.{,15}$)\d+\.(\d+)", re.ASCII)
_PART = r"\d[\d.,]*"
_WITH_LIMITS = re.compile(rf"({_PART}) ?[\[(] ?({_PART}?) ?(?:-|–|to|, |;) ?({_PART}) ?[\])]")
_VOTERS = 10_000  # Distinct cells that settle the decimal mark. Any that disagrees is refused when it is read.
_MARK_NAMES = {".": "point", ",": "comma"}
_DECIMALS = [Choice(f"the decimal mark is the {name}", {"decimal": name}) for name in _MARK_NAMES.values()]


class Number(NamedTuple):
    value: float | None  # None where the cell is missing or suppressed.
    flag: str | None = None  # missing, suppressed, provisional...
    step: float | None = None  # The last printed digit: 0.1 for 82.8.


def missing_flag(cell: str) -> str | None:
    """`missing` or `suppressed` for the usual marks and for a blank, and None for anything else."""
    mark = fold(cell)
    return "missing" if mark in _MISSING else "suppressed" if _SUPPRESSED.fullmatch(mark) else None


def is_number(cell: str) -> bool:
    """Whether it is a number under either decimal mark."""
    return (cell.isascii() and cell.replace(".", "", 1).isdigit() and len(cell) < 60) or bool(_readings(cell))


def with_limits(cell: str) -> tuple[str, str, str] | None:
    """The three numbers of `1.3 [0.6-2.7]`."""
    found = _WITH_LIMITS.fullmatch(cell) if cell.endswith(("]", ")")) else None
    return (found[1], found[2], found[3]) if found else None


def flag_of(mark: str) -> str:
    """`unreliable` for `[u]`. A mark that is not known stays as it is."""
    return _FLAGS.get(fold(mark).strip("()[]"), mark)


class Numbers:
    """Give it all the cells that hold a table's numbers, then `read` each. A dash is missing unless `dash_is_zero`."""

    def __init__(self, file: InputFile, options: Options, cells: Iterable[str], *, dash_is_zero: bool = False) -> None:
        self._file, self._dash_is_zero, self._missing = file, dash_is_zero, set(options.missing)
        self.decimal: str | None = None  # None where no cell shows it.
        if options.decimal:
            marks = {".": ".", "point": ".", "dot": ".", "period": ".", ",": ",", "comma": ","}
            if (decimal := marks.get(options.decimal.strip().lower())) is None:
                raise InputError(file.name, f"{options.decimal!r} is no decimal mark", "Give --decimal point or comma.")
            self.decimal = decimal
            return
        texts = dict.fromkeys(c for c in cells if not c.isdigit() and not isinstance(c, Typed))
        marks_shown = (next(iter(found)) for found in map(_readings, texts) if len(found) == 1)
        votes = Counter(islice(marks_shown, _VOTERS))
        if votes:
            self.decimal = max(".,", key=votes.__getitem__)

    def read(self, cell: str, row: int | None = None, kind: Kind = "count") -> Number:
        """Refuses text that is no number, and a number that could be read two ways."""
        if cell in self._missing:
            return Number(None, "missing")
        if cell.isdigit() and cell.isascii() and len(cell) < 16:
            return Number(float(cell), None, 1.0)
        if (simple := _SIMPLE.fullmatch(cell)) and (self.decimal == "." or isinstance(cell, Typed)):
            return Number(float(cell), None, float(f"1e-{len(simple[1])}"))
        if self._dash_is_zero and fold(cell) == "-":
            return Number(0.0, None, 1.0)
        if flag := missing_flag(cell):
            return Number(None, flag)
        found = _readings(cell)
        if not found:
            remedy = "If it stands for a value that is not known, give it as --missing."
            choice = Choice(f"{cell[:60]!r} stands for an unknown value", {"missing": (cell,)})
            raise Question(self._file.name, f"{cell[:60]!r} is not a number", remedy, [choice], row=row)
        if isinstance(cell, Typed) or (len(found) == 2 and found["."] == found[","]):
            return found["."]
        decimal = self.decimal or self._likely_decimal(cell, row, kind)
        if decimal not in found:
            problem = f"{cell!r} does not fit a table whose decimal mark is the {_MARK_NAMES[decimal]}"
            choices = [*_DECIMALS, Choice(f"{cell!r} is to count as unknown", {"missing": (cell,)})]
            raise Question(self._file.name, problem, "Give --decimal, or give the cell as --missing.", choices, row=row)
        return found[decimal]

    @cached_property
    def _usual_decimal(self) -> str:
        """Spreadsheets write semicolons where the comma is the decimal mark."""
        return "," if delimited.separator(self._file) == ";" else "."

    def _likely_decimal(self, cell: str, row: int | None, kind: Kind) -> str:
        mark = "." if "." in cell else ","
        if kind in ("rate", "rough"):
            return mark if kind == "rate" else self._usual_decimal
        if (kind == "count") == (mark != self._usual_decimal):
            meaning = "separate thousands" if kind == "count" else "be the decimal mark"
            self._file.note(f"The {_MARK_NAMES[mark]} in numbers was taken to {meaning}. If not, give --decimal.")
            return self._usual_decimal
        problem = f"the {_MARK_NAMES[mark]} in {cell!r} could be a decimal mark or a thousands separator"
        remedy = "Name the decimal mark: --decimal point or --decimal comma."
        raise Question(self._file.name, problem, remedy, _DECIMALS, row=row)


def _readings(cell: str) -> dict[str, Number]:
    """The cell's value under each decimal mark that it can have."""
    match = _NUMBER.fullmatch(fold(cell).removeprefix("'")) if len(cell) < 60 else None
    if not match:
        return {}
    mark = (match["mark"] or "").strip("()[]")
    flag = (_FLAGS.get(mark) or ("unreliable" if mark == "unreliable" else f"footnote {mark}")) if mark else None
    power, found = int((match["power"] or "e0")[1:]), {}
    for decimal, shape in _SHAPES.items():
        if parts := shape.fullmatch(match["digits"]):
            whole, fraction = re.sub(r"\D", "", parts[1]), parts[2] or ""
            if match["power"] and whole != parts[1]:
                continue
            value = float(f"{match['sign']}{whole or 0}.{fraction}0e{power}")
            if len((whole + fraction).lstrip("0")) > 15 and fraction:  # Binary noise, as in 82.79999999999999.
                value = float(f"{value:.15g}")
                fraction = f"{float(f'{whole or 0}.{fraction}'):.15g}".partition(".")[2]
            if math.isfinite(value):
                found[decimal] = Number(value + 0.0, flag, float(f"1e{power - len(fraction)}"))
    return found
