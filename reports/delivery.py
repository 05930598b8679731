"""Putting rendered files into a folder, without touching files that are not ours."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from firstyear.warehouse.errors import FirstyearError, WriteError
from firstyear.warehouse.store import flush, write_atomically

LISTING = ".firstyear-files.json"  # The files that were written here, by the page that they belong to.
Files = Mapping[str, Mapping[str, bytes]]  # By page, then by path.


def _listing(folder: Path) -> dict[str, list[str]]:
    try:
        listing = json.loads((folder / LISTING).read_bytes())
    except (OSError, ValueError):
        return {}
    inside = folder.resolve()
    return {
        page: [p for p in paths if (folder / p).resolve().is_relative_to(inside)] for page, paths in listing.items()
    }


def is_intact(folder: Path) -> bool:
    """Whether everything that was last written there still is."""
    listing = _listing(folder)
    return bool(listing) and all((folder / path).is_file() for paths in listing.values() for path in paths)


def write(folder: Path, files: Files, *, replace_all: bool, suppress: int | None) -> None:
    """Write each file whole, and remove what earlier runs left of these pages, or of any page.

    Pages written under another threshold of suppression never stay.
    """
    before, threshold = _listing(folder), f"suppress={suppress}"
    replace_all |= threshold not in before
    files = {**files, threshold: {}}
    contents = {folder / path: content for page in files.values() for path, content in page.items()}
    asides = {path: path.with_name(f".{path.name}.{os.getpid()}.new") for path in contents}
    try:
        for path, aside in asides.items():  # All are written before any is replaced, in case the disk fills.
            path.parent.mkdir(parents=True, exist_ok=True)
            aside.write_bytes(contents[path])
            flush(aside)
        for path, aside in asides.items():
            aside.replace(path)
    except OSError as error:
        raise WriteError(f"the reports into {folder}", error) from None
    finally:
        for aside in asides.values():
            with contextlib.suppress(OSError):
                aside.unlink()
    after = ({} if replace_all else before) | {name: list(page) for name, page in files.items()}
    for stale in set().union(*before.values()) - set().union(*after.values()):
        (folder / stale).unlink(missing_ok=True)
    write_atomically(folder / LISTING, json.dumps(after, indent=1).encode())


@contextlib.contextmanager
def swapping(folder: Path, files: Files, suppress: int | None) -> Iterator[Callable[[], None]]:
    """Build the folder aside, and yield the step that renames it in. If the caller then fails, the old one is put back.

    A reader never meets old and new pages together.
    """
    folder = folder.resolve()
    new, old = (folder.with_name(f".{folder.name}.{age}") for age in ("new", "old"))
    if old.exists() and not folder.exists():  # The last swap died between its two renames.
        old.rename(folder)
    for leftover in (new, old):
        shutil.rmtree(leftover, ignore_errors=True)

    def swap() -> None:
        try:
            if folder.exists():
                folder.rename(old)
            new.rename(folder)
        except OSError as error:
            remedy = "Close any of its files that are open, such as a workbook."
            raise FirstyearError(f"{folder} cannot be replaced ({error.strerror or error}). {remedy}") from None

    built = False
    try:
        if folder.exists():
            shutil.copytree(folder, new, symlinks=True)
        write(new, files, replace_all=True, suppress=suppress)
        built = True
        yield swap
    except BaseException as error:
        if built and not new.exists():
            folder.rename(new)
        if isinstance(error, shutil.Error):  # It lists every file that could not be copied.
            raise WriteError(f"the reports into {new}", OSError(error.args[0][0][2])) from None
        raise
    finally:
        if old.exists() and not folder.exists():
            old.rename(folder)
        for leftover in (new, old):
            shutil.rmtree(leftover, ignore_errors=True)
