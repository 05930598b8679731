"""Putting rendered files into a folder, without touching files that are not ours."""

from __future__ import annotations

import json
import shutil
from collections.abc import Mapping
from pathlib import Path

from firstyear.warehouse.store import write_atomically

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
    for page in files.values():
        for path, content in page.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(folder / path, content)
    after = ({} if replace_all else before) | {name: list(page) for name, page in files.items()}
    for path in set().union(*before.values()) - set().union(*after.values()):
        (folder / path).unlink(missing_ok=True)
    write_atomically(folder / LISTING, json.dumps(after, indent=1).encode())


def swap(folder: Path, files: Files, suppress: int | None) -> None:
    """Build the folder aside and rename it in, so that a reader never meets old and new pages together."""
    folder = folder.resolve()
    new, old = (folder.with_name(f".{folder.name}.{age}") for age in ("new", "old"))
    if old.exists() and not folder.exists():  # The last swap died between its two renames.
        old.rename(folder)
    for leftover in (new, old):
        shutil.rmtree(leftover, ignore_errors=True)
    try:
        if folder.exists():
            shutil.copytree(folder, new, symlinks=True)
        write(new, files, replace_all=True, suppress=suppress)
        if folder.exists():
            folder.rename(old)
        new.rename(folder)
    finally:
        if old.exists() and not folder.exists():
            old.rename(folder)
        for leftover in (new, old):
            shutil.rmtree(leftover, ignore_errors=True)
