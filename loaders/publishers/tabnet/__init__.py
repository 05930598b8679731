"""Tables of live births (SINASC), and of infant and fetal deaths (SIM), exported from DATASUS TabNet."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import replace

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.ages import INFANT
from firstyear.loaders.labels.numbers import Number
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._observations import Observation, reading_of
from firstyear.loaders.publishers.tabnet.export import is_tabnet, read_table
from firstyear.loaders.publishers.tabnet.query import Query
from firstyear.loaders.reading import Finding, Reading
from firstyear.warehouse.errors import InputError

NAME = "tabnet"


def recognises(file: InputFile) -> bool:
    return is_tabnet(file)


def read(file: InputFile, options: Options) -> list[Reading]:
    table = read_table(file, options)
    query, unbalanced = Query(file, options, table), table.unbalanced()
    if unbalanced == [] and query.subject != "births" and (absent := query.absent_rows()):
        table.rows += [(None, label, [Number(0.0)] * len(table.columns)) for label in absent]
        file.note(f"TabNet leaves out rows with no deaths: {len(absent):,} were filled in as zero.")

    down = query.meanings(table.down, [label for _, label, _ in table.rows])
    across = query.meanings(table.across, table.columns) if table.across else {table.columns[0]: {}}
    measure, provisional = (
        {"deaths": "infant deaths"}.get(query.subject, query.subject),
        _provisional_years(table.footer),
    )
    observations = []
    for number, label, values in table.rows:
        for column, value in zip(table.columns, values, strict=True):
            if "skip" not in (cell := query.cell(down[label], across[column])):
                flag = value.flag or ("provisional" if cell["period"].end.year in provisional else None)
                observations.append(Observation(measure, value=value._replace(flag=flag), row=number, **cell))
    if not observations:
        raise InputError(file.name, "it has no counts for infants", "Export it again with the age 'Menor 1 ano'.")
    if query.sums_ages:
        observations += _infant_totals(observations)

    # Events by place of occurrence must not meet those by residence.
    source = "tabnet-occurrence" if "ocorr" in plain(table.content) else NAME
    skipped = Counter(down[label]["skip"] for _, label, _ in table.rows if "skip" in down[label])
    totals = [each for each in observations if each.place == query.sum_of_some]
    parts = [each for each in observations if each.place != query.sum_of_some]
    reading = reading_of(file, options.where, source, parts, skipped)
    if unbalanced:
        message = f"In {file.name}, the rows of {unbalanced[0]!r} do not add up to its Total. The Total is kept."
        reading.findings.append(Finding("total_disagrees", "warning", message))
    if left_out := [f"{label} ({meaning['skip']})" for label, meaning in across.items() if "skip" in meaning]:
        reading.understood.append(f"Columns left out: {', '.join(left_out)}.")
    if totals and not options.where:
        return [reading, replace(reading_of(file, (), source, totals), branch="totals")]
    return [reading]


def _infant_totals(by_age: list[Observation]) -> list[Observation]:
    """In a table of all ages, the printed total is not that of infants."""
    parts = defaultdict(list)
    for each in by_age:
        parts[each._replace(value=Number(None), row=None, age=INFANT)].append(each.value)
    return [
        total._replace(value=Number(sum(part.value or 0 for part in own), own[0].flag))
        for total, own in parts.items()
        if all(part.value is not None for part in own)
    ]


def _provisional_years(footer: list[str]) -> set[int]:
    notes = (note for line in footer for note in re.split(r"[.;] ", line) if "prelimin" in note.lower())
    return {int(year) for note in notes for year in re.findall(r"(?<![/\d])\d{4}\b", note)}
