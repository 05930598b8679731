"""One file to be read: where its bytes are, what it is called, and what was assumed in reading it."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import tempfile
import threading
import weakref
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

from firstyear.warehouse.resources import Resources

T = TypeVar("T")

_COMPANION_SUFFIXES = {
    *(".pdf", ".doc", ".docx", ".odt", ".rtf", ".ppt", ".pptx", ".md", ".rst", ".png", ".jpg", ".jpeg", ".gif", ".svg"),
    *(".do", ".dct", ".map", ".frq", ".frw", ".sps", ".sas", ".dcf", ".var", ".r", ".py", ".ipynb", ".sql"),
    *(".toml", ".ini", ".log", ".xml", ".xsd", ".cnv", ".def", ".url", ".md5", ".sha256", ".bib"),
}
_COMPANION_NAMES = re.compile(
    r"(read[ _-]?me|leia-?me|l[eé]eme|lisez-?moi|licen[cs]e|copyright|citation|codebook|metadata|documentation)"
    r"(?![a-z])|notes?(\.txt)?$|thumbs\.db$|.*[._ -]metadata\.\w+$",
    re.IGNORECASE,
)
_PART = re.compile(r"(?:^|[-_. ])(?:part|parte|partie|teil|chunk|pt)[-_. ]?\d+.*$", re.IGNORECASE)
SPARK = "spark:"
_BLOCK = 1 << 22


@dataclass(eq=False)
class InputFile:
    path: Path  # Where the unpacked bytes are.
    name: str  # What messages call it: `data.csv`, or `download.zip/data.csv`.
    siblings: list[InputFile] = field(default_factory=list, repr=False)  # The other files of the same command.
    resources: Resources = field(default_factory=Resources)
    within: str | None = None  # The folder or zip that the user named, if the file was not named itself.
    folder: str = ""  # The name of the folder that it lies in.
    home: Path = field(default=Path(), kw_only=True)  # Its folder. For a member of an archive, a path through that.
    encoding: str | None = None  # What the user gave, so that it holds while the format is being recognised too.
    is_publishers: Callable[[], bool] = field(default=lambda: False, repr=False)  # The registry knows, and sets this.
    on_progress: Callable[[float], None] = field(default=lambda share: None, repr=False)  # Given the share read.
    doubts: dict[str, str] = field(default_factory=dict)  # By rule, what may have been misread; become warnings.
    memory: dict[tuple, Any] = field(default_factory=dict, repr=False)  # See `remembered`.
    notes: list[str] = field(default_factory=list)  # What was assumed in reading it; joins Reading.understood.
    is_read: bool = False  # Whether a reading has it already, as one of several parts.
    _digest: str | None = field(default=None, init=False, repr=False)
    _hashing: threading.Lock = field(default_factory=threading.Lock, init=False, repr=False)

    @cached_property
    def head(self) -> bytes:
        """The first 64 KiB, enough to recognise a format."""
        with self.path.open("rb") as stream:
            return stream.read(1 << 16)

    @property
    def sha256(self) -> str:
        return self.digest() or ""

    def digest(self, stop: threading.Event | None = None) -> str | None:
        """The SHA-256, worked out once by whichever thread asks first. None if `stop` was set meanwhile."""
        with self._hashing:
            if self._digest is None:
                hasher, block = hashlib.sha256(), memoryview(bytearray(_BLOCK))
                with self.path.open("rb", buffering=0) as stream:
                    while size := stream.readinto(block):
                        if stop and stop.is_set():
                            return None
                        hasher.update(block[:size])
                self._digest = hasher.hexdigest()
            return self._digest

    @cached_property
    def scratch(self) -> Path:
        """A folder for temporary files, removed with this object."""
        folder = tempfile.mkdtemp(prefix="firstyear-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)

    @property
    def stem(self) -> str:
        """`data` for `download.zip/data.csv.gz`."""
        if self.name.startswith(SPARK):
            return self.name.removeprefix(SPARK).rstrip("`/").rpartition("/")[2]
        return inner_name(self.name).stem

    @property
    def is_part(self) -> bool:
        return bool(_PART.search(self.stem))

    @property
    def extract(self) -> str:
        """`births` for births.csv, for births-part-2.csv and for births/part-00002.parquet."""
        if not self.is_part:
            return self.stem
        folders = [re.sub(r"\.\w+$", "", name) for name in self.name.split("/")[:-1] if "=" not in name]
        return _PART.sub("", self.stem) or (folders[-1] if folders else self.folder)

    @property
    def suffix(self) -> str:
        """`.csv` for `download.zip/DATA.CSV.gz`."""
        return inner_name(self.name).suffix.lower()

    @cached_property
    def is_companion(self) -> bool:
        """Whether it is named as a document, script or dictionary, and came in a folder or zip or with its data."""
        if self.within is None:
            flat = (other for other in self.siblings if other.suffix == ".dat")
            return self.suffix in _COMPANION_SUFFIXES and any(other.stem == self.stem for other in flat)
        return self.suffix in _COMPANION_SUFFIXES or bool(_COMPANION_NAMES.match(inner_name(self.name).name))

    def note(self, line: str) -> None:
        if line not in self.notes:
            self.notes.append(line)


def inner_name(name: str) -> PurePosixPath:
    return PurePosixPath(re.sub(r"(?i)(?<=.)\.gz$", "", name))


def readable(name: str) -> str:
    """A file's name as text, where the system gave bytes that are not UTF-8."""
    if not re.search("[\ud800-\udfff]", name):
        return name
    from firstyear.loaders.files.code_pages import weigh

    parts = (part.encode("utf-8", "surrogateescape" if os.name == "posix" else "replace") for part in name.split("/"))
    return "/".join(part.decode(weigh(part).name, "replace") for part in parts)


def remembered(function: Callable[..., T]) -> Callable[..., T]:
    """Work it out once for each file and each set of further arguments."""

    @wraps(function)
    def once(file: InputFile, *arguments: Any) -> T:
        if (key := (function, *arguments)) not in file.memory:
            file.memory[key] = function(file, *arguments)
        return file.memory[key]

    return once
