"""One reading of one table: what was asked for, and the account that is kept of it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.mapping import Mapping
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding
from firstyear.warehouse.errors import Choice, InputError, Question


@dataclass
class Job:
    file: InputFile
    options: Options
    mapping: Mapping
    understood: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    # Where a file has several tables, they share these: each subgroup's name by its parts, and every sheet's notes.
    subgroups: dict[frozenset[object], str] | None = None
    notes: list[str] = field(default_factory=list)

    def say(self, line: str) -> None:
        if line not in self.understood:
            self.understood.append(line)

    def assume(self, line: str) -> None:
        """Say what a reader of the short summary must know too."""
        self.say(line)
        if line not in self.assumed:
            self.assumed.append(line)

    def doubt(self, reason: str, remedy: str) -> None:
        """A lasting warning that the figures may be something else."""
        message = f"{self.file.name} may not hold what it was taken for: {reason}. {remedy}"
        self.findings.append(Finding("doubtful_figures", "warning", message))

    def ask(self, problem: str, remedy: str, choices: Iterable[Choice], row: int | None = None) -> Question:
        return Question(self.file.name, problem, remedy, choices, row=None if row is None else int(row))

    def error(self, problem: str, remedy: str, row: int | None = None) -> InputError:
        return InputError(self.file.name, problem, remedy, row=None if row is None else int(row))


def listed(names: list[str], most: int = 12, *, of: int | None = None) -> str:
    """The first names in quotation marks, and how many more there are `of` them."""
    names = list(dict.fromkeys(names))
    shown = ", ".join(repr(name if len(name) <= 60 else f"{name[:34]}...{name[-23:]}") for name in names[:most])
    more = (of or len(names)) - most
    return shown + (f" and {more:,} more" if more > 0 else "")


def naming(meaning: str, *entries: str) -> Choice:
    """The answer that is given with --column."""
    return Choice(meaning, {"column": entries})
