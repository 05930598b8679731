"""One reading of one table: what was asked for, and the account that is kept of it."""

from __future__ import annotations

from dataclasses import dataclass, field

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.mapping import Mapping
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding
from firstyear.warehouse.errors import InputError


@dataclass
class Job:
    file: InputFile
    options: Options
    mapping: Mapping
    understood: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def say(self, line: str) -> None:
        if line not in self.understood:
            self.understood.append(line)

    def error(self, problem: str, remedy: str, row: int | None = None) -> InputError:
        return InputError(self.file.name, problem, remedy, row=None if row is None else int(row))


def listed(names: list[str], most: int = 12, *, of: int | None = None) -> str:
    """The first names in quotation marks, and how many more there are `of` them."""
    shown = ", ".join(repr(name if len(name) <= 60 else name[:57] + "...") for name in names[:most])
    more = (of or len(names)) - most
    return shown + (f" and {more:,} more" if more > 0 else "")
