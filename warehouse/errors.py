"""The errors that a user can act on. Anything else that is raised is a bug."""

from __future__ import annotations


class FirstyearError(Exception):
    """The root of every error that firstyear raises on purpose. Its text is one plain message."""


class InputError(FirstyearError):
    """A file that cannot be read as it stands."""

    def __init__(self, file: str, problem: str, remedy: str, *, row: int | None = None) -> None:
        self.file, self.problem, self.remedy, self.row = file, problem, remedy, row
        where = file if row is None else f"{file}, row {row}"
        super().__init__(f"{where}: {problem.rstrip('.')}. {remedy}")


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
