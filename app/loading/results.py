"""What became of each file."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from firstyear.loaders.reading import Finding, Reading
from firstyear.loading.overview import CELL_TABLES, Overview, overview_of


@dataclass
class LoadResult:
    """What became of one file's data for one source."""

    file: str
    source: str
    format: str
    status: str  # loaded, unchanged or dry run
    load_id: int | None
    understood: list[str]
    rows_kept: int
    skipped: dict[str, int]
    cells: dict[str, int]  # By core table.
    findings: list[Finding] = field(default_factory=list)
    replaced: int = 0  # Cells of earlier loads of its source that it replaced or retired.
    assumed: list[str] = field(default_factory=list)  # What a user who reads nothing else of `understood` must know.
    overview: Overview = field(default_factory=Overview)
    branch: str = ""  # What sets its source apart from the file's first, such as `totals`.
    paths: list[Path] = field(default_factory=list, repr=False, compare=False)  # Of the files that were read.


def result_of(reading: Reading, status: str, load_id: int | None) -> LoadResult:
    cells = {name: reading.tables[name].num_rows for name in CELL_TABLES if name in reading.tables}
    return LoadResult(
        *(reading.file, reading.source, reading.format, status, load_id, reading.understood, reading.rows_kept),
        skipped=dict(reading.skipped),
        cells={name: count for name, count in cells.items() if count},
        findings=reading.findings,
        assumed=reading.assumed,
        overview=overview_of(reading),
        branch=reading.branch,
        paths=[file.path for file in reading.inputs],
    )
