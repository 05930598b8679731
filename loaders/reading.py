"""What a loader hands back: core tables, and an account of how the file was understood."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pyarrow as pa

    from firstyear.loaders.files import InputFile


@dataclass(frozen=True)
class Finding:
    """Something wrong with the data that does not stop the load. It reaches quality.findings."""

    rule: str
    severity: str  # error, warning or note
    message: str
    place: str | None = None
    period: str | None = None


@dataclass
class Reading:
    """One file's data for one source."""

    source: str  # The default name; --source overrides it.
    tables: dict[str, pa.Table] = field(default_factory=dict)  # By their names in warehouse.schema.TABLES.
    understood: list[str] = field(default_factory=list)  # Short lines: which column became what, what was ignored.
    rows_kept: int = 0
    skipped: Counter[str] = field(default_factory=Counter)  # Rows, by the reason.
    findings: list[Finding] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)  # Those of the lines that even a short summary shows.
    branch: str = ""  # Such as `totals`: the source is then `NAME: totals`, whatever names it.
    parent: str | None = None  # The region of those places that have no other.
    filtered: bool = False  # Whether --where has been applied.
    mapping: dict[str, Any] = field(default_factory=dict)  # What a mapping file would say to read its like again.
    # Filled in by the registry, where the loader has not:
    inputs: list[InputFile] = field(default_factory=list, repr=False, compare=False)  # Several, if they were added up.
    sha256: str = ""
    file: str = ""  # The names of the inputs, with " + " between them.
    format: str = ""

    def assume(self, line: str) -> None:
        self.understood.append(line)
        self.assumed.append(line)
