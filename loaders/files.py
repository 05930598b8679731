"""The paths that a user gives, as plain files on disk: folders are walked, and zip and gz archives unpacked."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from firstyear.warehouse.resources import Resources


@dataclass
class InputFile:
    path: Path  # Where the unpacked bytes are.
    name: str  # What messages call it: `data.csv`, or `download.zip/data.csv`.
    siblings: list[InputFile] = field(default_factory=list, repr=False)  # The other files of the same command.
    resources: Resources = field(default_factory=Resources)

    @cached_property
    def head(self) -> bytes:
        """The first 64 KiB, enough to recognise a format."""
        with self.path.open("rb") as stream:
            return stream.read(1 << 16)

    @cached_property
    def sha256(self) -> str:
        with self.path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
