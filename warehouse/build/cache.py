"""What depends only on the release, kept between runs in the user's cache folder.

An entry is one file of plain data: a checksum, then the content. Whatever is wrong with the folder or with an entry,
the content is simply made again.
"""

from __future__ import annotations

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

MOST_ENTRIES = 32  # Those used longest ago go first. An installation uses two.
_SUFFIX = ".cached"


def folder() -> Path:
    if chosen := os.environ.get("FIRSTYEAR_CACHE"):
        return Path(chosen).expanduser()
    if base := os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME"):
        return Path(base) / "firstyear"
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "firstyear"


def _private_folder() -> Path | None:
    """None where there is no folder that only this user can write to."""
    try:
        (path := folder()).mkdir(mode=0o700, parents=True, exist_ok=True)
        status = path.stat()
    except (OSError, RuntimeError):  # The latter where the user has no home.
        return None
    return path if os.name == "nt" or (status.st_uid == os.getuid() and not status.st_mode & 0o022) else None


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _read(path: Path) -> bytes | None:
    try:
        with path.open("rb") as stream:
            checksum, content = stream.read(32), stream.read()
    except OSError:
        return None
    with suppress(OSError):
        os.utime(path)
    return content if checksum == _checksum(path, content) else None


def _write(path: Path, content: bytes) -> None:
    descriptor, aside = tempfile.mkstemp(_SUFFIX, dir=path.parent)  # One that a killed writer leaves ages out too.
    try:
        with os.fdopen(descriptor, "wb") as stream:
            stream.write(_checksum(path, content) + content)
        Path(aside).replace(path)
    finally:
        Path(aside).unlink(missing_ok=True)
    for old in sorted(path.parent.glob(f"*{_SUFFIX}"), key=lambda entry: entry.stat().st_mtime)[:-MOST_ENTRIES]:
        old.unlink(missing_ok=True)


def kept(name: str, make: Callable[[], bytes]) -> bytes:
    """The content that `make` gives. `name` must change with everything that it depends on."""
    if (place := _private_folder()) is None:
        return make()
    path = place / f"{name}{_SUFFIX}"
    if (content := _read(path)) is None:
        content = make()
        with suppress(OSError):
            _write(path, content)
    return content
