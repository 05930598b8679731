"""A load's options as they are given, kept and typed."""

from __future__ import annotations

import os
import shlex
import subprocess
from collections.abc import Iterable
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from firstyear.loaders.options import Options
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.store import file_digest


def options_from(given: dict[str, Any]) -> Options:
    """Options from keywords or a job file, where a number, a path or a dictionary is as good as its text."""
    known = {option.name: option for option in fields(Options)}
    chosen: dict[str, Any] = {}
    for name, value in given.items():
        if name not in known:
            raise FirstyearError(f"There is no load option {name!r}. The options are: {', '.join(known)}.")
        if value is None:
            continue
        if isinstance(value, dict):
            value = [f"{key}={item}" for key, item in value.items()]
        if known[name].default is False:
            if value not in (True, False):
                raise FirstyearError(f"The option {name} is true or false, without quotes, and not {value!r}.")
            chosen[name] = bool(value)
        elif known[name].default == ():
            chosen[name] = (value,) if isinstance(value, str) else tuple(map(str, value))
        elif not str(value).strip():
            raise FirstyearError(f"The option {name} is empty. Give it a value, or leave it out.")
        else:
            chosen[name] = str(value)
    if chosen.get("add") and chosen.get("replace"):
        raise FirstyearError("Give either --add or --replace: the events come on top of those loaded, or instead.")
    return Options(**chosen)


def options_record(options: Options) -> dict[str, Any]:
    """The options that were given, as the manifest keeps them. A mapping file is known by its content."""
    record = {name: list(v) if isinstance(v, tuple) else v for name, v in asdict(options).items() if v}
    record.pop("save_mapping", None)
    if options.mapping and Path(options.mapping).is_file():
        record["mapping"] = f"{Path(options.mapping).name} (SHA-256 {file_digest(Path(options.mapping))})"
    return record


def command_for(paths: Iterable[str], options: Options, folder: Path | None) -> str:
    """The whole command that loads these files with these options, as this system's shell takes it."""
    words = ["firstyear", "load", *(f".{os.sep}{path}" if path.startswith("-") else path for path in paths)]
    if folder and folder != Path(os.environ.get("FIRSTYEAR_WAREHOUSE") or "firstyear-data").absolute():
        words += ["-w", str(folder)]
    for name, value in asdict(options).items():
        for each in value if isinstance(value, tuple) else [value] if value else []:
            words += ["--" + name.replace("_", "-"), *([] if each is True else [each])]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
