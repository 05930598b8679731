"""The paths that a user gives, as plain files on disk: folders are walked, and zip and gz archives unpacked."""

from __future__ import annotations

import gzip
import os
import re
import shutil
import tempfile
import threading
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from firstyear.loaders.files import limits
from firstyear.loaders.files.inputs import SPARK, InputFile, inner_name, readable
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.resources import Resources

_JOB_MARKERS = re.compile(r"_SUCCESS|_(started|committed)_\w+|_(common_)?metadata|.*_\$folder\$")  # Spark's, Hadoop's.
_NOT_ALL_CURRENT = ("_delta_log", "_spark_metadata", "_temporary")  # Beside these, some parts may be stale or absent.


@dataclass
class Inputs:
    files: list[InputFile] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)  # The names that were not even opened.


@contextmanager
def opened(paths: Iterable[str | Path], resources: Resources | None = None) -> Iterator[Inputs]:
    """Every file under `paths`, in order. Unpacked copies last until the block ends."""
    with tempfile.TemporaryDirectory(prefix="firstyear-", ignore_cleanup_errors=True) as scratch:
        unpacker = _Unpacker(Path(scratch), resources or Resources())
        for path in map(str, paths):
            try:
                if path.startswith(SPARK) and not os.path.lexists(path):
                    unpacker.add_spark_table(path)
                else:
                    unpacker.add_path(Path(path))
            except OSError as error:
                raise InputError(
                    readable(path),
                    f"it cannot be read ({error.strerror or error})",
                    "Check the file's permissions, and that the temporary folder has room.",
                ) from None
        files = unpacker.inputs.files
        for position, file in enumerate(files):
            file.siblings = files[:position] + files[position + 1 :]
        with _hashing_ahead(files):
            yield unpacker.inputs


@contextmanager
def _hashing_ahead(files: list[InputFile]) -> Iterator[None]:
    """Work out the checksums while the files are being read."""
    stop = threading.Event()

    def work() -> None:
        for file in files:
            if not file.is_companion and not stop.is_set():
                with suppress(OSError):  # The reader meets it too, and reports it.
                    file.digest(stop)

    thread = threading.Thread(target=work, name="firstyear-checksums", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def is_office_zip(archive: zipfile.ZipFile) -> bool:
    """Whether the zip is really one document, such as an xlsx or ods workbook."""
    return not {"[Content_Types].xml", "META-INF/manifest.xml"}.isdisjoint(archive.namelist())


def _is_hidden(part: str) -> bool:
    dotted = part.startswith((".", "~$")) and part not in (".", "..")
    return dotted or part == "__MACOSX" or bool(_JOB_MARKERS.fullmatch(part))


def _member_name(member: zipfile.ZipInfo) -> str:
    """Without the flag for UTF-8, the name is in whichever code page its writer used."""
    if member.flag_bits & 0x800 or member.filename != member.orig_filename:
        return member.filename
    return readable(member.filename.encode("cp437").decode("utf-8", "surrogateescape"))


class _Unpacker:
    def __init__(self, scratch: Path, resources: Resources) -> None:
        self.inputs = Inputs()
        self._scratch, self._resources = scratch, resources
        self._seen: set[Path] = set()
        self._packed = self._unpacked = 0  # Bytes of the outermost archive, and of all that has come out of it.
        self._origin = Path(), ""  # The folder that it lies in, and what the names call that folder.

    def add_path(self, path: Path) -> None:
        if not path.exists():
            raise InputError(readable(str(path)), "there is no such file or folder", "Check the path.")
        if path.is_dir():
            name, before = readable(path.resolve().name), len(self._seen)
            self._add_folder(path, name, name)
            if len(self._seen) == before + 1 and not any(not _is_hidden(child.name) for child in path.iterdir()):
                raise InputError(name, "the folder is empty", "Name a folder that holds data files.")
        elif not path.is_file():  # A pipe can be read only once.
            with path.open("rb") as stream, (copy := self._new_path(path.name)).open("wb") as target:
                shutil.copyfileobj(stream, target)
            self._add(copy, readable(path.name), None, 0)
        elif self._is_new(path):
            self._add(path, readable(path.name), None, 0)

    def add_spark_table(self, name: str) -> None:
        """As a file that holds the name, which is how the record loader knows a table in Spark."""
        (pointer := self._new_path("table.txt")).write_text(name, "utf-8")
        self._add(pointer, name, None, 0)

    def _is_new(self, path: Path) -> bool:
        before = len(self._seen)
        self._seen.add(path.resolve())
        return len(self._seen) > before

    def _add_folder(self, folder: Path, name: str, within: str) -> None:
        if not self._is_new(folder):
            return
        for child in sorted(folder.iterdir()):
            child_name = f"{name}/{readable(child.name)}"
            if child.name in _NOT_ALL_CURRENT:
                remedy = "Load it as a table in Spark, as in spark:db.table, or write it out as plain Parquet."
                raise InputError(name, f"it has a {child.name} folder, so its files may not be the table", remedy)
            if _is_hidden(child.name) or (child / "warehouse.duckdb").exists():
                self.inputs.hidden.append(child_name)
            elif child.is_dir():
                self._add_folder(child, child_name, within)
            elif not child.is_file():
                raise InputError(child_name, "it is a broken link, or no ordinary file", "Move it out of the folder.")
            elif self._is_new(child):
                self._add(child, child_name, within, 0)

    def _add(self, path: Path, name: str, within: str | None, depth: int) -> None:
        with path.open("rb") as stream:
            magic = stream.read(4)
        if depth == 0:
            self._packed, self._unpacked = path.stat().st_size, 0
            self._origin = path.resolve().parent, name.rpartition("/")[0]
        try:
            if magic.startswith(b"\x1f\x8b"):
                limits.ARCHIVE_NESTING.check(name, depth + 1)
                with gzip.open(path) as packed:
                    copy = self._copy(packed, name)  # type: ignore[arg-type]
                return self._add(copy, name, within, depth + 1)
            if magic in (b"PK\x03\x04", b"PK\x05\x06"):
                with zipfile.ZipFile(path) as archive:
                    if not is_office_zip(archive):
                        return self._add_zip(archive, name, within or name, depth + 1)
        except (zipfile.BadZipFile, gzip.BadGzipFile, EOFError, zlib.error, UnicodeDecodeError):
            raise InputError(name, "it is damaged, or was cut short", "Download or copy it again.") from None
        except NotImplementedError:
            raise InputError(name, "it uses a rare kind of compression", "Unpack it, and load the files.") from None
        folder = readable(path.resolve().parent.name)
        home = (self._origin[0] / name.removeprefix(self._origin[1]).lstrip("/")).parent
        self.inputs.files.append(InputFile(self._reachable(path), name, [], self._resources, within, folder, home=home))

    def _reachable(self, path: Path) -> Path:
        """The libraries that read files take only paths that are Unicode."""
        if readable(whole := str(path.resolve())) == whole and readable(str(path)) == str(path):
            return path
        link = self._new_path(path.name)
        try:
            link.symlink_to(whole)
        except OSError:
            shutil.copyfile(path, link)
        return link

    def _add_zip(self, archive: zipfile.ZipFile, name: str, within: str, depth: int) -> None:
        members = sorted((member for member in archive.infolist() if not member.is_dir()), key=lambda m: m.filename)
        if not members:
            raise InputError(name, "the archive is empty", "Download it again.")
        limits.ARCHIVE_NESTING.check(name, depth)
        limits.ARCHIVE_MEMBERS.check(name, len(members))
        self._check_size(name, self._unpacked + sum(member.file_size for member in members))
        for member in members:
            parts = _member_name(member).replace("\\", "/").split("/")
            member_name = "/".join([name, *parts])
            if any(map(_is_hidden, parts)):
                self.inputs.hidden.append(member_name)
            elif member.flag_bits & 1:
                raise InputError(name, "the archive has a password", "Unpack it, and load the files.")
            else:
                with archive.open(member) as packed:
                    copy = self._copy(packed, member_name)
                self._add(copy, member_name, within, depth)

    def _new_path(self, name: str) -> Path:
        """In a folder of its own, so that no member's name can clash or lead outside."""
        safe = re.sub(r"[^\w.-]", "_", inner_name(name).name, flags=re.ASCII)[-100:].strip(".")
        return Path(tempfile.mkdtemp(dir=self._scratch)) / (safe or "data")

    def _copy(self, packed: IO[bytes], name: str) -> Path:
        path = self._new_path(name)
        with path.open("wb") as target:
            while block := packed.read(1 << 20):
                self._unpacked += len(block)
                self._check_size(name, self._unpacked)
                target.write(block)
        return path

    def _check_size(self, name: str, unpacked: int) -> None:
        limits.ARCHIVE_BYTES.check(name, unpacked)
        if unpacked > limits.EXPANSION_ALLOWANCE:
            limits.ARCHIVE_EXPANSION.check(name, unpacked / self._packed)
