"""A user's own list of causes: a row for each cause or range, with its ICD-10 codes and no counts."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import dropwhile, groupby, zip_longest

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.spelling import first_few, fold, plain
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import from_rows

NAME = "cause_list"

_BUILT_IN = ("nchs130", "brazil_avoidable", "icd_chapter", "as_published")
_RANGE = re.compile(r"([a-z]\d\d\d?)(?:-([a-z]\d\d\d?))?")


@dataclass
class _Cause:
    code: str
    name: str
    parent: str | None
    is_rankable: bool
    row: int
    codes: set[int] = field(default_factory=set)  # A00.0 is 0, and Z99.9 is 25,999.


def recognises(file: InputFile) -> bool:
    """Any other columns must be text, since a table of deaths may have the same two."""
    rows = dropwhile(lambda row: not _is_header(row), tabular.head_grid(file))
    if (header := next(rows, None)) is None:
        return False
    cells = (cell for row in rows for name, cell in zip_longest(header, row) if name is not None and not _role(name))
    return not any(re.match(r"\W*\d", cell or "") for cell in cells)


def read(file: InputFile, options: Options) -> Reading:
    reading = Reading(file.stem)
    lists: dict[str, dict[str, _Cause]] = {}
    for number, cells in _rows(file, options):
        name = cells.get("list") or options.source or file.stem
        if name.lower() in _BUILT_IN:
            remedy = "Give it another, in a column `list` or with --source."
            raise InputError(file.name, f"the list's name, {name}, is that of a built-in one", remedy, row=number)
        cause = _cause(file, number, cells)
        first = lists.setdefault(name, {}).setdefault(cause.code, cause)
        if (first.name, first.parent) != (cause.name, cause.parent):
            problem = f"the code {cause.code} has another name or parent in row {first.row}"
            raise InputError(file.name, problem, "Give each cause a code of its own.", row=number)
        first.codes |= cause.codes
        reading.rows_kept += 1
    if not lists:
        raise InputError(file.name, "it lists no causes", "Add a row for each cause, with its ICD-10 codes.")
    for name, causes in lists.items():
        reading.understood.append(f"A list of causes. In rates.by_cause it is {name!r}, for every source.")
        if subtotals := _sum_subtotals(file, causes):
            reading.understood.append(f"These subtotals hold just what their parts hold: {first_few(subtotals)}.")
    reading.tables["cause_lists"] = from_rows(
        "cause_lists",
        (
            {"list_name": name, "cause_code": cause.code, "cause": cause.name, "parent_code": cause.parent}
            | {"icd10": _as_ranges(cause.codes), "is_rankable": cause.is_rankable, "position": position}
            for name, causes in lists.items()
            for position, cause in enumerate(causes.values(), 1)
        ),
    )
    return reading


def _role(header: str) -> str | None:
    word = plain(header)
    return next((role for role, words in word_lists.by_meaning("cause_list_headers").items() if word in words), None)


def _is_header(row: list[str]) -> bool:
    roles = set(map(_role, row))
    return bool(roles & {"code", "group", "cause"}) and ("icd10" in roles or {"from", "to"} <= roles)


def _rows(file: InputFile, options: Options) -> Iterator[tuple[int, dict[str, str]]]:
    rows = ((number, row) for number, row in enumerate(tabular.iter_rows(file, options), 1) if "".join(row).strip())
    if (header := next((row for _, row in rows if _is_header(row)), None)) is None:
        remedy = "Head its columns `cause` and `icd10`, or `cause`, `icd_from` and `icd_to`."
        raise InputError(file.name, "it does not look like a list of causes", remedy)
    roles = [_role(cell) for cell in header]
    for number, row in rows:
        if "".join(row[len(roles) :]).strip():
            remedy = 'Put quotes around a cell that has commas in it, as in "P07,P22".'
            raise InputError(file.name, "the row has more cells than the header", remedy, row=number)
        cells = {role: " ".join(cell.split()) for role, cell in zip(roles, row, strict=False) if role}
        for role in cells.keys() & {"code", "parent"}:  # As pandas and R write a column of numbers with gaps.
            cells[role] = re.sub(r"^(NA|NaN)$|^(\d+)\.0$", r"\2", cells[role])
        yield number, {role: cell for role, cell in cells.items() if cell}


def _cause(file: InputFile, number: int, cells: dict[str, str]) -> _Cause:
    code = cells.get("code") or cells.get("group") or cells.get("cause")
    if not code or code == "unmatched":
        problem = "`unmatched` is kept for the deaths in no cause" if code else "the row names no cause"
        raise InputError(file.name, problem, "Give the cause a name of its own.", row=number)
    answer = word_lists.by_word("answers").get(plain(cells.get("rankable", "no")))
    if answer is None:
        raise InputError(file.name, f"{cells['rankable']!r} is not yes or no", "Correct `rankable`.", row=number)
    cause = _Cause(code, cells.get("cause") or cells.get("group") or code, cells.get("parent"), answer == "yes", number)
    written = cells.get("icd10") or "-".join(cells[end] for end in ("from", "to") if end in cells)
    for text in re.findall(r"[^,;\s]+", re.sub(r" ?- ?", "-", re.sub(r"[.*†]", "", fold(written)))):
        match = _RANGE.fullmatch(text)
        codes = range(_number(match[1], "0"), _number(match[2] or match[1], "9") + 1) if match else None
        if not codes:
            problem = f"{text.upper()!r} is not an ICD-10 code, or a range from a lower code to a higher"
            raise InputError(file.name, problem, "Write codes as in P07, P22.0 or Q00-Q99.", row=number)
        cause.codes.update(codes)
    return cause


def _sum_subtotals(file: InputFile, causes: dict[str, _Cause]) -> list[str]:
    """Give each subtotal its parts' codes, and return their names. No code may be in two of the finest causes."""
    parents = {cause.parent for cause in causes.values() if cause.parent and cause.parent in causes}
    for code in parents:
        causes[code].codes.clear()
    owners: dict[int, _Cause] = {}
    for cause in causes.values():
        above = _parents(file, cause, causes)
        if cause.code in parents:
            continue
        if not cause.codes:
            raise InputError(file.name, f"{cause.name} has no codes", "Give its codes, or its parts.", row=cause.row)
        if shared := cause.codes & owners.keys():
            other = owners[min(shared)]
            problem = f"{_as_ranges({min(shared)})} is in both {other.name} (row {other.row}) and {cause.name}"
            remedy = "Leave it in one. If one is a subtotal, name it in a column `parent` of its parts."
            raise InputError(file.name, problem, remedy, row=cause.row)
        owners |= dict.fromkeys(cause.codes, cause)
        for parent in above:
            parent.codes |= cause.codes
    return [cause.name for cause in causes.values() if cause.code in parents]


def _parents(file: InputFile, cause: _Cause, causes: dict[str, _Cause]) -> list[_Cause]:
    line = [cause]
    while (code := line[-1].parent) is not None:
        if code not in causes or causes[code] in line:
            problem = f"the parent {code} " + ("is part of itself" if code in causes else "has no row")
            raise InputError(file.name, problem, "Give the code of a wider cause, or none.", row=line[-1].row)
        line.append(causes[code])
    return line[1:]


def _number(code: str, fourth: str) -> int:
    return 1000 * (ord(code[0]) - ord("a")) + int(code[1:].ljust(3, fourth))


def _as_ranges(codes: set[int]) -> str:
    def written(number: int) -> str:
        return f"{chr(ord('A') + number // 1000)}{number % 1000 / 10:04.1f}"

    runs = ([code for _, code in run] for _, run in groupby(enumerate(sorted(codes)), lambda pair: pair[1] - pair[0]))
    return ",".join(written(run[0]) + (f"-{written(run[-1])}" if run[1:] else "") for run in runs)
