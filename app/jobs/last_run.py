"""What a job remembers between runs: the files that it loaded, and the figures that it last reported."""

from __future__ import annotations

import json
import os
import warnings
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from firstyear.reports.page import Row, slug
from firstyear.warehouse import interrupts
from firstyear.warehouse.errors import FirstyearWarning
from firstyear.warehouse.sqltext import file_literal, literal
from firstyear.warehouse.store import Store, digest, file_digest, flush, write_atomically

_KEYS = "source, place, sex, subgroup, period, indicator, method"


@dataclass
class State:
    files: dict[str, dict[str, Any]] = field(default_factory=dict)  # By path and options: times, content and load ids.
    delivered: str = ""  # A digest of all that the last outputs were made from.
    exit_code: int = 0


def _rows(result: duckdb.DuckDBPyConnection) -> list[Row]:
    columns = [column[0] for column in result.description]
    return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]


class Memory:
    def __init__(self, store: Store, job: Path, suppress: int | None) -> None:
        try:
            known_as = Path(os.path.relpath(job, store.folder)).as_posix()  # It survives a move of both together.
        except ValueError:  # Another drive.
            known_as = job.as_posix()
        stem = store.job_log / slug(known_as)
        self.path, self.next_figures = stem.with_suffix(".json"), stem.with_suffix(".next")
        # Figures reported under another threshold are not compared, since the list would show those now withheld.
        self.figures = stem.with_suffix(f".{suppress or 'all'}.parquet")
        try:
            self.state = State(**json.loads(self.path.read_bytes()))
        except (OSError, ValueError, TypeError):
            self.state = State()
            if self.path.exists():
                message = f"{self.path} is damaged, so the job reads all of its files again."
                warnings.warn(message, FirstyearWarning, stacklevel=1)
        try:
            with self.figures.open("rb") as stream:
                pq.read_metadata(stream)
        except FileNotFoundError:
            pass
        except (OSError, pa.ArrowException):
            self._drop_figures()

    def _drop_figures(self) -> None:
        message = f"{self.figures} is damaged, so this run cannot say which of the reported figures were revised."
        warnings.warn(message, FirstyearWarning, stacklevel=1)
        self.figures.unlink()
        self.state.delivered = ""

    def close(self) -> None:
        self.next_figures.unlink(missing_ok=True)

    def save(self) -> None:
        write_atomically(self.path, json.dumps(asdict(self.state), indent=1).encode())

    def look_at(self, key: str, path: Path) -> dict[str, Any]:
        """A file's or folder's times and content. The content is read only if the times have changed."""
        files = sorted(file for file in path.rglob("*") if file.is_file()) if path.is_dir() else [path]
        times = digest([(str(file), (s := file.stat()).st_size, s.st_mtime_ns, s.st_ctime_ns) for file in files])
        last = self.state.files.get(key, {})
        content = last["content"] if last.get("times") == times else digest(list(map(file_digest, files)))
        return {"times": times, "content": content}

    def revisions(self, connection: duckdb.DuckDBPyConnection) -> list[Row]:
        """The reported figures that have changed or gone. `accept_figures` then makes today's the reported ones."""
        connection.execute(
            f"copy (select {_KEYS}, rate from rates.estimates) to {literal(self.next_figures)} (format parquet)"
        )
        if not self.figures.exists():
            return []
        try:
            connection.execute(f"select max(hash(old)) from read_parquet({file_literal(self.figures)}) as old")
        except (duckdb.Error, UnicodeError):
            interrupts.check()
            self._drop_figures()
            return []
        result = connection.execute(f"""
            select {_KEYS}, old.rate as old_rate, new.rate as new_rate
            from read_parquet({file_literal(self.figures)}) as old
            left join read_parquet({file_literal(self.next_figures)}) as new using ({_KEYS})
            where new.rate is null or abs(new.rate - old.rate) > 1e-9 * old.rate + 1e-12
            order by abs(new.rate - old.rate) desc, {_KEYS}
        """)
        return _rows(result)

    def news(self, connection: duckdb.DuckDBPyConnection) -> list[Row] | None:
        """After `revisions`, the yearly infant rates that were not reported before. None on a first run."""
        if not self.figures.exists():
            return None
        result = connection.execute(f"""
            select source, place, period, indicator, rate from staging.place_rates
            anti join (from read_parquet({file_literal(self.figures)}) where subgroup = 'all')
                using (source, place, sex, period, indicator)
            where sex = 'total' and indicator = 'imr'
            order by period_end desc, denominator desc, source, place
        """)
        return _rows(result)

    def accept_figures(self) -> None:
        flush(self.next_figures)
        self.next_figures.replace(self.figures)
