"""The errors that a user can act on. Anything else that is raised is a bug."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple


class FirstyearError(Exception):
    """The root of every error that firstyear raises on purpose. Its text is one plain message."""


class InputError(FirstyearError):
    """A file that cannot be read as it stands."""

    def __init__(self, file: str, problem: str, remedy: str, *, row: int | None = None) -> None:
        self.file, self.problem, self.remedy, self.row = file, problem, remedy, row
        where = file if row is None else f"{file}, row {row}"
        super().__init__(f"{where}: {problem.rstrip('.')}. {remedy}")

    def with_remedy(self, more: str) -> InputError:
        return InputError(self.file, self.problem, f"{self.remedy} {more}", row=self.row)


class Choice(NamedTuple):
    """One answer to a question: what it takes to be so, and the load options that say it."""

    meaning: str  # Follows "If": `they are births`.
    options: dict[str, Any]  # A tuple is added to what was given.


class Question(InputError):
    """A file whose meaning the evidence leaves open. The choices have not been tried, and some may fail."""

    def __init__(
        self, file: str, problem: str, remedy: str, choices: Iterable[Choice], *, row: int | None = None
    ) -> None:
        super().__init__(file, problem, remedy, row=row)
        self.choices = list(choices)
        self.path: str | None = None  # The file or archive that a command would name. The registry knows.

    def with_remedy(self, more: str) -> Question:
        return Question(self.file, self.problem, f"{self.remedy} {more}", self.choices, row=self.row)


class WarehouseError(FirstyearError):
    """A warehouse folder that is missing, busy, damaged or too new."""


class ManifestError(WarehouseError):
    """A manifest that is damaged, or lost from beside its data."""


class QueryError(FirstyearError):
    """SQL that cannot be run."""


class WriteError(FirstyearError, OSError):
    """A result that the disk would not take."""

    def __init__(self, what: object, error: OSError) -> None:
        super().__init__(f"Cannot write {what} ({error.strerror or error}). Check the free space and permissions.")


class MissingExtraError(FirstyearError):
    """A feature whose optional dependencies are not installed."""

    def __init__(self, feature: str, extra: str) -> None:
        super().__init__(f'{feature} needs the {extra} extra. In firstyear\'s folder, run: pip install ".[{extra}]"')


class FirstyearWarning(UserWarning):
    """Something that went wrong without stopping the work."""
