"""The Human Mortality Database's input files: births and deaths as the countries reported them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.ages import INFANT
from firstyear.loaders.labels.numbers import Number, Numbers
from firstyear.loaders.labels.periods import Period, parse_month
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._observations import Observation
from firstyear.loaders.publishers.hmd.keys import period_of, place_of
from firstyear.loaders.reading import Finding
from firstyear.loaders.tables.downloads import whole_rows
from firstyear.warehouse.errors import InputError

_SEXES = {"m": "male", "f": "female", "b": "total", "u": "unknown", "unk": "unknown"}
_YEARS_SINCE_BIRTH = {"TL": 0, "TU": 1}  # The lower and upper Lexis triangles. RR is the two together.


def header_of(file: InputFile) -> list[str]:
    """Empty for a file that is not of the input database."""
    headers = ([cell.lower() for cell in row] for row in tabular.head_grid(file)[:10])
    return next((names for names in headers if "popname" in names and {"refcode", "notecode"} & set(names)), [])


def measure_of(file: InputFile) -> str | None:
    """None for its populations, notes and references."""
    names = header_of(file)
    return "births" if "births" in names else "infant deaths" if {"deaths", "age", "lexis"} <= set(names) else None


def observations(
    file: InputFile, options: Options, skipped: Counter[str], findings: list[Finding]
) -> Iterator[Observation]:
    """Rows for one cell add up: they are events that were registered in different years."""
    header, measure = header_of(file), measure_of(file) or ""
    numbered, rows = enumerate(tabular.iter_rows(file, options), 1), []
    next(row for _, row in numbered if [cell.lower() for cell in row] == header)
    for number, cells in whole_rows(file, header, numbered):
        row = {name: cell.removesuffix(".0") for name, cell in zip(header, cells, strict=False)}
        if reason := _why_not(row):
            skipped[reason] += 1
        else:
            rows.append((number, row))
    column = measure.split()[-1]
    numbers = Numbers(file, options, (row[column] for _, row in rows))
    areas, split = defaultdict(set), set()
    for _, row in rows:
        areas[row["popname"], row["year"]].add(row.get("area", ""))
        if row.get("lexis") in _YEARS_SINCE_BIRTH:
            split.add((row["popname"], row["year"], row.get("sex")))

    parts: dict[Observation, list[tuple[int, float | None]]] = defaultdict(list)
    for number, row in rows:
        cell = _cell(file, measure, row, number, (row["popname"], row["year"], row.get("sex")) in split)
        if len(own := areas[row["popname"], row["year"]]) > 1:
            skipped["years that are given for two territories"] += 1
            message = f"The year is given for the areas {' and '.join(sorted(own))}, and was left out."
            place = place_of(row["popname"], is_code=True).place
            findings.append(Finding("territorial_change", "warning", message, place, row["year"]))
        else:
            parts[cell].append((number, numbers.read(row[column], number).value))
    for cell, figures in parts.items():
        values = [value for _, value in figures if value is not None]
        yield cell._replace(value=Number(sum(values) if len(values) == len(figures) else None), row=figures[0][0])
    file.note(f"Human Mortality Database, input database: {measure}, from the rows that it uses (LDB is 1).")


def _why_not(row: dict[str, str]) -> str | None:
    if row.get("ldb") == "0":
        return "rows that the database does not use (LDB is 0)"
    if row.get("vital", "1") != "1":
        return "counts that are not of live births alone (Vital is not 1)"
    if "lexis" in row and (row["age"] != "0" or row.get("ageinterval", "1") != "1"):
        return "ages other than 0"
    if row.get("lexis", "RR") not in ("RR", *_YEARS_SINCE_BIRTH):
        return "Lexis shapes that reach past the year or the first birthday"
    return None


def _cell(file: InputFile, measure: str, row: dict[str, str], number: int, has_triangles: bool) -> Observation:
    period, month = period_of(file, row["year"], number), row.get("month", "TOT")
    year, sex = period.start.year, _SEXES.get(row.get("sex", "b").lower())
    if sex is None or not (month in ("TOT", "UNK") or parse_month(month)):
        problem = f"{month!r} is not a month" if sex else f"{row['sex']!r} is not a sex"
        raise InputError(file.name, problem, "Download the file again.", row=number)
    if ordinal := parse_month(month):
        period = Period.month(year, ordinal)
    elif row.get("yearinterval", "").isdecimal() and int(row["yearinterval"]) > 1:
        period = Period.years(year, year + int(row["yearinterval"]) - 1)
    cell = Observation(measure, place_of(row["popname"], is_code=True), period, Number(None), sex=sex)
    if "lexis" not in row:
        return cell._replace(month_unknown=month == "UNK")
    if row["lexis"] in _YEARS_SINCE_BIRTH and period.is_year:
        return cell._replace(age=INFANT, born=Period.year(year - _YEARS_SINCE_BIRTH[row["lexis"]]))
    return cell._replace(age=INFANT, born="unknown" if has_triangles and period.is_year else None)
