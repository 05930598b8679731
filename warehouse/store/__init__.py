"""The warehouse folder: immutable Parquet files and the manifest that lists them. Together they are the truth."""

from __future__ import annotations

import hashlib
import json
import math
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from firstyear.warehouse.errors import ManifestError, WarehouseError

if TYPE_CHECKING:
    import pyarrow as pa

FORMAT_VERSION = 2
LOCK_WAIT_SECONDS = 600.0
TOTALS = ": totals"
_MEND = "`firstyear recover` makes it again from the stored loads."


@dataclass
class Load:
    """One file's data for one source."""

    load_id: int
    source: str
    file: str
    sha256: str
    format: str
    options: dict[str, Any]
    loaded_at: str
    rows_kept: int
    skipped: dict[str, int]
    understood: list[str]
    part_of_file: int = 0  # Tells apart several loads that one file gives to one source.
    parts: dict[str, dict[str, Any]] = field(default_factory=dict)  # By core table: path, sha256 and rows.
    inputs: list[str] = field(default_factory=list)  # The SHA-256 of each file, where it has several.
    adds: bool = False  # Whether its events come on top of those loaded before it.
    supersedes: list[int] = field(default_factory=list)  # Earlier loads of its file, which then count for nothing.

    @property
    def file_names(self) -> list[str]:
        """Without their folders. Files of records that were added up are one load."""
        return [name.rpartition("/")[2] for name in self.file.split(" + ")]


@dataclass
class Manifest:
    format_version: int = FORMAT_VERSION
    last_load_id: int = 0
    loads: list[Load] = field(default_factory=list)
    aliases: dict[str, dict[str, Any]] = field(default_factory=dict)  # By lower-case name.
    panels: dict[str, dict[str, Any]] = field(default_factory=dict)
    settings: dict[str, float] = field(default_factory=dict)
    borrowings: dict[str, str] = field(default_factory=dict)  # By source, the one whose births it takes.

    def superseded(self) -> dict[int, int]:
        """The loads that count for nothing, each with the later load that stands instead of it."""
        return {earlier: load.load_id for load in self.loads for earlier in load.supersedes}

    def remove(self, loads: list[Load]) -> list[Load]:
        """Take out the loads, and the totals that came from the same files. Returns those totals."""
        files = {(load.source + TOTALS, load.sha256) for load in loads}
        left = [load for load in self.loads if load not in loads]
        files -= {(load.source + TOTALS, load.sha256) for load in left}
        totals = [load for load in left if (load.source, load.sha256) in files]
        self.loads = [load for load in left if load not in totals]
        sources = {load.source for load in self.loads}
        self.borrowings = {source: lender for source, lender in self.borrowings.items() if source in sources}
        return totals

    def bound_to(self, sources: Iterable[str]) -> set[str]:
        """The sources, with all that are built together with them: their totals, lenders and borrowers."""
        bound = set(map(without_totals, sources))
        pairs = [set(pair) for pair in self.borrowings.items()]
        while reached := [pair for pair in pairs if pair & bound and pair - bound]:
            bound = bound.union(*reached)
        return bound | {source + TOTALS for source in bound}


def without_totals(source: str) -> str:
    """NAME, for NAME and for `NAME: totals`, which holds its parent places."""
    return source.removesuffix(TOTALS)


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def flush(path: Path) -> None:
    """Force a file, or a folder's list of names, onto the disk."""
    if os.name == "nt" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def write_atomically(path: Path, content: bytes) -> None:
    """A reader sees the old content or the new, whenever the writer dies."""
    aside = path.with_name(f".{path.name}.{os.getpid()}.new")
    try:
        aside.write_bytes(content)
        flush(aside)
        aside.replace(path)
    finally:
        aside.unlink(missing_ok=True)


def _lock_wait() -> float:
    given = os.environ.get("FIRSTYEAR_LOCK_WAIT", "").strip()
    with suppress(ValueError):
        if not math.isnan(seconds := float(given or LOCK_WAIT_SECONDS)):
            return seconds
    raise WarehouseError(f"FIRSTYEAR_LOCK_WAIT is {given!r}. Give it as a number of seconds, such as 600.")


class Store:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(os.path.expanduser(folder)).absolute()  # noqa: PTH111 (it never raises)
        self.manifest_path = self.folder / "manifest.json"
        self.database = self.folder / "warehouse.duckdb"
        self.data = self.folder / "data"
        self.records = self.folder / "loads"
        self.seal = self.folder / ".seal"
        self._next_manifest = self.folder / ".manifest.next"
        self._writing = self.folder / ".writing"
        self.scratch = self.folder / ".building"
        self.models = self.folder / "models"
        self.templates = self.folder / "templates"
        self.job_log = self.folder / "jobs"

    def exists(self) -> bool:
        return self.manifest_path.is_file()

    def owns(self, path: Path) -> bool:
        """Whether writing to `path` would damage the warehouse."""
        ours = (self.manifest_path, self.database, self.data, self.records, self.seal, self.scratch, self.job_log)
        return any(path.resolve().is_relative_to(own.resolve()) for own in ours)

    def read_manifest(self) -> Manifest:
        if not self.exists() and self.parquet_files():
            raise ManifestError(f"{self.folder} has data but no manifest.json. {_MEND}")
        if not self.exists():
            raise WarehouseError(
                f"There is no warehouse in {self.folder}. Give -w DIR, or start one with `firstyear load FILE`."
            )
        try:
            content = json.loads(self.manifest_path.read_bytes())
            if content["format_version"] > FORMAT_VERSION:
                raise WarehouseError(
                    f"The warehouse in {self.folder} has format {content['format_version']}, and this firstyear reads "
                    f"up to format {FORMAT_VERSION}. Nothing was touched. Upgrade firstyear to open it."
                )
            return Manifest(**content | {"loads": [Load(**load) for load in content["loads"]]})
        except (ValueError, KeyError, TypeError) as error:
            raise ManifestError(f"{self.manifest_path} is damaged ({error}). {_MEND}") from None

    def write_manifest(self, manifest: Manifest) -> None:
        """The moment at which a change takes effect, and at which its files stop being `unfinished`."""
        self._next_manifest.write_bytes(json.dumps(asdict(manifest), indent=1).encode())
        flush(self._next_manifest)
        self._next_manifest.replace(self.manifest_path)

    @contextmanager
    def lock(self, name: str = ".lock") -> Iterator[None]:
        """One writer at a time. The system drops the lock of a writer that dies."""
        import filelock

        wait = _lock_wait()
        try:
            with filelock.FileLock(self.folder / name, timeout=wait):
                yield
        except filelock.Timeout:
            raise WarehouseError(
                f"Another firstyear command is still writing to {self.folder} after {wait:g} seconds. "
                "Try again when it has finished."
            ) from None

    def write_part(self, load: Load, table: str, rows: pa.Table) -> None:
        """Write one table of a load. It counts for nothing until a manifest lists it."""
        import pyarrow as pa
        import pyarrow.parquet as pq

        from firstyear.warehouse.schema import repeated

        rows = rows.add_column(0, "source", repeated(pa.scalar(load.source), rows.num_rows))
        rows = rows.add_column(1, "load_id", repeated(pa.scalar(load.load_id, pa.int32()), rows.num_rows))
        self.data.mkdir(exist_ok=True)
        path = self.data / f"{load.load_id:06d}-{table}.parquet"
        if path.exists() and path not in self.unfinished():
            raise WarehouseError(f"{path} belongs to another load, and was left as it is. Nothing was loaded.")
        self._next_manifest.touch()
        with self._writing.open("a", encoding="utf-8") as names:
            names.write(f"{path.name}\n")
        with path.open("wb") as stream:
            dates = [field.name for field in rows.schema if field.type == pa.date32()]  # Only these are searched by.
            pq.write_table(rows, stream, compression="zstd", row_group_size=122_880, write_statistics=dates)
        flush(path)
        flush(self.data)
        load.parts[table] = {"path": f"data/{path.name}", "sha256": file_digest(path), "rows": rows.num_rows}

    def verify(self, loads: list[Load]) -> None:
        for load in loads:
            for part in load.parts.values():
                path = self.folder / part["path"]
                if not path.is_file() or file_digest(path) != part["sha256"]:
                    fault = "is damaged: its checksum has changed" if path.is_file() else "is missing"
                    raise WarehouseError(
                        f"{path} {fault}. Restore it from a backup, or run `firstyear unload --id {load.load_id}` "
                        f"and load {load.file} again."
                    )

    def parquet_files(self) -> list[Path]:
        return list(self.data.glob("[0-9]" * 6 + "-*.parquet"))

    def unfinished(self) -> set[Path]:
        """The files of a change that has not taken effect: one that is under way, or whose writer died."""
        try:
            return self._written() if self._next_manifest.exists() else set()
        except FileNotFoundError:
            return set()

    def _written(self) -> set[Path]:
        names = set(self._writing.read_text(encoding="utf-8", errors="replace").split())
        return {path for path in self.parquet_files() if path.name in names}

    def sweep(self, manifest: Manifest) -> None:
        """Remove the unfinished files, and no others: a file that no manifest lists may be of a finished load."""
        listed = {self.folder / part["path"] for load in manifest.loads for part in load.parts.values()}
        for path in self.unfinished() - listed:
            path.unlink()
        self._writing.unlink(missing_ok=True)
        self._next_manifest.unlink(missing_ok=True)
