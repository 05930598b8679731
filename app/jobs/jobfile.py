"""Reading a job file. A key that is not known is refused, since a misspelt one would be ignored in silence."""

from __future__ import annotations

import glob
import os
import re
import tomllib
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any

from firstyear.loaders.options import Options
from firstyear.loading import options_from
from firstyear.warehouse.errors import FirstyearError

THRESHOLDS = {"error": ("error",), "warning": ("error", "warning"), "never": ()}


@dataclass(frozen=True)
class Feed:
    patterns: list[str]
    options: Options
    together: bool  # Load all its files again whenever one of them changes.

    def files(self, folder: Path) -> list[Path]:
        """The matching files, oldest first, so that the newest figure stands."""
        found: set[Path] = set()
        for pattern in self.patterns:
            exact = folder / Path(pattern).expanduser()
            fixed = folder.joinpath(*takewhile(lambda part: not glob.has_magic(part), Path(pattern).expanduser().parts))
            if not exact.exists() and not fixed.exists():
                raise FirstyearError(f"{fixed} is not there. Check the job's `files`.")
            expanded = str(Path(pattern).expanduser())
            names = glob.glob(expanded, root_dir=folder, recursive=True)  # noqa: PTH207 (it takes absolute patterns too)
            matches = [exact] if exact.exists() else [folder / name for name in names]
            found.update(
                path for path in matches if not path.name.startswith("~$") and (path.is_file() or path == exact)
            )
        return sorted(found, key=lambda path: (path.stat().st_mtime_ns, path))


@dataclass(frozen=True)
class Job:
    path: Path
    warehouse: Path
    resources: dict[str, Any]
    feeds: list[Feed]
    fail_on: str
    suppress: int | None
    report: dict[str, Any]  # output, names, place, source and period
    publish: dict[str, Any] | None  # url and prefix


def _section(given: object, where: str, **kinds: type | tuple[type, ...]) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise FirstyearError(f"{where} must be a table of keys, as in the manual's example.")
    for key, value in given.items():
        if key not in kinds:
            raise FirstyearError(f"{where} has no key {key!r}. Its keys are: {', '.join(kinds)}.")
        if not isinstance(value, kinds[key]):
            raise FirstyearError(f"The value of {key} in {where} is of the wrong kind. Check its quotes and brackets.")
    return given


def _texts(value: object) -> list[str]:
    return list(map(str, value)) if isinstance(value, list) else [str(value)]


def _feed(entry: object, folder: Path) -> Feed:
    if not isinstance(entry, dict) or not entry.get("files"):
        raise FirstyearError('Each [[load]] needs `files`, as in files = ["incoming/*.csv"].')
    options = {key.replace("-", "_"): value for key, value in entry.items() if key not in ("files", "together")}
    if "mapping" in options:
        options["mapping"] = folder / str(options["mapping"])
    return Feed(_texts(entry["files"]), options_from(options), bool(entry.get("together")))


def _from_environment(match: re.Match[str]) -> str:
    if match[1] not in os.environ:
        raise FirstyearError(f"The url names ${{{match[1]}}}, which is not set in the environment.")
    return os.environ[match[1]]


def read_job(path: Path) -> Job:
    path = path.absolute()
    try:
        return _job(path, tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except OSError as error:
        raise FirstyearError(f"{path} cannot be read ({error.strerror}).") from None
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        hint = "Save it as UTF-8, and write Windows paths with / or in 'single quotes'."
        raise FirstyearError(f"{path} is not valid TOML: {error}. {hint}") from None
    except FirstyearError as error:
        raise FirstyearError(f"{path}: {error}") from None


def _job(path: Path, content: dict[str, Any]) -> Job:
    folder = path.parent
    top = _section(
        content, "The job", warehouse=str, memory=str, threads=int, engine=str, suppress=int,
        load=(list, dict), check=dict, report=dict, publish=dict,
    )  # fmt: skip
    fail_on = _section(top.get("check", {}), "[check]", fail_on=str).get("fail_on", "error")
    if fail_on not in THRESHOLDS:
        raise FirstyearError(f"fail_on is one of {', '.join(THRESHOLDS)}, not {fail_on!r}.")
    warehouse = folder / Path(top.get("warehouse", "firstyear-data")).expanduser()
    report = _section(
        top.get("report", {}), "[report]", output=str, names=(list, str), place=str, source=str, period=(str, int)
    )
    output = folder / Path(report.get("output", "reports")).expanduser()
    if any(kept.resolve().is_relative_to(output.resolve()) for kept in (warehouse, folder)):
        raise FirstyearError("The reports need a folder of their own, which holds neither the job nor the warehouse.")
    publish = None
    if "publish" in top:
        publish = _section(top["publish"], "[publish]", url=str, prefix=str)
        if "url" not in publish:
            raise FirstyearError("[publish] needs a url.")
        publish = {"prefix": ""} | publish | {"url": re.sub(r"\$\{(\w+)\}", _from_environment, publish["url"])}
    entries = top.get("load", [])
    return Job(
        path=path,
        warehouse=warehouse,
        resources={key: top.get(key) for key in ("memory", "threads", "engine")},
        feeds=[_feed(entry, folder) for entry in (entries if isinstance(entries, list) else [entries])],
        fail_on=fail_on,
        suppress=top.get("suppress"),
        report=report | {"output": output, "names": _texts(report.get("names", []))},
        publish=publish,
    )
