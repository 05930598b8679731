"""A rendered page, with the tables and charts that are saved beside it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import chain
from typing import Any

from markupsafe import Markup

from firstyear.reports import sheets, workbooks
from firstyear.reports.charts import Chart
from firstyear.warehouse.errors import WriteError

Row = dict[str, Any]


@dataclass
class Page:
    name: str  # Its path in the site, without the ending.
    title: str = ""
    findings: list[Markup] = field(default_factory=list)
    credits: list[str | None] = field(default_factory=list)  # The source of each finding, where it has one.
    tables: dict[str, list[Row]] = field(default_factory=dict)  # By caption.
    charts: dict[str, Chart] = field(default_factory=dict)  # By their paths from the page, without the ending.
    queries: dict[str, str] = field(default_factory=dict)  # As written, and as first run.
    sources: set[str] = field(default_factory=set)
    html: str = ""

    @property
    def stem(self) -> str:
        return self.name.rpartition("/")[2]

    @property
    def root(self) -> str:
        """The way from the page to the front page's folder."""
        return "../" * self.name.count("/")

    def csv_path(self, caption: str) -> str:
        return f"tables/{self.stem}-{list(self.tables).index(caption) + 1:02d}-{slug(caption, unique=False)}.csv"

    def add_table(self, caption: str, rows: list[Row]) -> str:
        """Returns the path of its CSV file."""
        if caption in self.tables:
            caption += f" ({len(self.tables) + 1})"
        self.tables[caption] = rows
        return self.csv_path(caption)

    def add_chart(self, chart: Chart) -> str:
        """Returns the path of its two files, without their endings."""
        self.charts[path := f"charts/{self.stem}-{len(self.charts) + 1:02d}"] = chart
        return path

    def leading_charts(self) -> list[Chart]:
        """Those that stand for the page: its first, and its map."""
        charts = list(self.charts.values())
        return charts[:1] + [chart for chart in charts[1:] if chart.is_map][:1]

    def files(self) -> dict[str, bytes]:
        """The page, its workbook, its charts and its CSV files, by their paths in the site."""
        with ExitStack() as stack:
            return self.files_later(stack, aside=False)()

    def files_later(self, stack: ExitStack, *, aside: bool) -> Callable[[], dict[str, bytes]]:
        """Returns what gives `files`. With `aside`, work on a large workbook goes on until that is called."""
        grids, name = {caption: _grid(rows) for caption, rows in self.tables.items()}, self.name
        with _writing_workbook(name):
            workbook = workbooks.begin(workbooks.sheets_of(grids), stack, aside=aside) if grids else None
        files = {f"{self.stem}.html": self.html.encode()}
        files |= {self.csv_path(caption): _csv(*grid) for caption, grid in grids.items()}
        for path, chart in self.charts.items():
            files |= {f"{path}.svg": chart.as_file().encode(), f"{path}.csv": _csv(*_grid(chart.rows))}
        files = {name.removesuffix(self.stem) + path: content for path, content in files.items()}

        def finish() -> dict[str, bytes]:
            with _writing_workbook(name):
                return files | ({f"{name}.xlsx": workbook()} if workbook else {})

        return finish


@contextmanager
def _writing_workbook(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise WriteError(f"{name}.xlsx in the temporary folder", error) from None


def _grid(rows: Sequence[Row]) -> tuple[list[str], list[list[Any]]]:
    columns = list(dict.fromkeys(chain.from_iterable(rows)))
    return columns, [list(map(row.get, columns)) for row in rows]


def _csv(columns: list[str], rows: list[list[Any]]) -> bytes:
    return "".join(sheets.csv_lines(columns, rows, for_spreadsheets=True)).encode("utf-8-sig")  # Excel needs the mark.


def slug(text: str, *, unique: bool = True) -> str:
    """Text as a safe file name. Where letters had to go, a digest keeps different texts apart."""
    plain = "-".join(
        re.findall(r"[a-z0-9]+", unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower())
    )[:50]
    reserved = re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d|tables|charts|index", plain)
    if plain and (not unique or (plain == text.lower().replace(" ", "-") and not reserved)):
        return plain
    return f"{plain}-{sha256(text.encode()).hexdigest()[:8]}".lstrip("-")
