"""--save-mapping: how a file was read, written as a mapping file that reads the next one alike."""

from __future__ import annotations

import json
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from firstyear.loaders import registry
from firstyear.loaders.labels.mapping import OPTIONS, Mapping, read_mapping, with_mapping
from firstyear.loaders.options import Options
from firstyear.loaders.places import unnamed
from firstyear.loaders.reading import Reading
from firstyear.warehouse.errors import FirstyearError, WriteError
from firstyear.warehouse.resources import Resources

_OF_ONE_FILE = ("year", "covers", "followed_to")  # They would be wrong for next year's file.


def save_mapping(paths: Sequence[str], options: Options, readings: list[Reading], resources: Resources) -> None:
    """What was found is written beside what was given, if together they read these files as before."""
    target, first = Path(options.save_mapping or ""), readings[0]
    _refuse_other_file(target)
    given = with_mapping(options)
    told = _entries(given, readings)
    found = told | {"columns": _columns(first.mapping.get("columns", {}), told.get("columns", {}))}
    if place := unnamed.guessed_place(first):
        found = {"place": place} | found
    kept = {name: getattr(given, name) for name in _OF_ONE_FILE}
    text = _toml(found if _reads_alike(paths, _toml(found), kept, readings, resources) else told)
    heading = f"# How firstyear read {' '.join(first.file.split())}. Give this file as --mapping.\n"
    heading += "".join(
        f"# Give --{name.replace('_', '-')} each time; this file's was {value}.\n"
        for name, value in kept.items()
        if value
    )
    try:
        target.write_text(heading + text, encoding="utf-8", errors="replace")
    except OSError as error:
        raise WriteError(target, error) from None


def _refuse_other_file(target: Path) -> None:
    try:
        if target.is_file():
            tomllib.loads(target.read_text(encoding="utf-8-sig"))
    except (ValueError, OSError):
        raise FirstyearError(
            f"{target} is there already, and is no mapping file. Give --save-mapping another name."
        ) from None


def _entries(options: Options, readings: list[Reading]) -> dict[str, Any]:
    entries = {
        name: value for name in OPTIONS if (value := getattr(options, name)) and name not in ("column", *_OF_ONE_FILE)
    }
    names = {reading.source.removesuffix(f": {reading.branch}") for reading in readings}
    if len(names) == 1:  # So that a file of another name joins the same source.
        entries = {"source": names.pop()} | entries
    if len({reading.format for reading in readings}) == 1 and readings[0].format != registry.PLAIN:
        entries["format"] = readings[0].format
    usual = asdict(Mapping())
    entries |= {name: value for name, value in asdict(read_mapping(options)).items() if value != usual[name]}
    columns: dict[str, list[str]] = {}
    for role, _, header in (entry.partition("=") for entry in options.column):
        columns.setdefault(role.strip(), []).append(header.strip())
    return entries | {"columns": columns}


def _columns(found: dict[str, list[str]], told: dict[str, list[str]]) -> dict[str, list[str]]:
    named = {header for headers in told.values() for header in headers}
    roles = dict.fromkeys([*found, *told])
    return {role: [*(each for each in found.get(role, []) if each not in named), *told.get(role, [])] for role in roles}


def _reads_alike(
    paths: Sequence[str], text: str, kept: dict[str, Any], readings: list[Reading], resources: Resources
) -> bool:
    def figures(each: Reading) -> dict[str, Any]:
        return {
            name: table.drop_columns([n for n in ("age",) if n in table.column_names])
            for name, table in each.tables.items()
            if name != "place_names"
        }

    if not readings[0].mapping:
        return False
    with TemporaryDirectory(prefix="firstyear-") as folder, suppress(FirstyearError):
        (mapping := Path(folder) / "mapping.toml").write_text(text, encoding="utf-8", errors="replace")
        again = registry.read(paths, replace(Options(mapping=str(mapping)), **kept), resources)
        return list(map(figures, again)) == list(map(figures, readings))
    return False


def _toml(entries: dict[str, Any]) -> str:
    def lines(table: dict[str, Any], *, quoted: bool) -> str:
        pairs = (
            (key, value[0] if isinstance(value, list | tuple) and len(value) == 1 else value)
            for key, value in table.items()
            if value not in ([], ())
        )
        return "".join(
            f"{_text(key) if quoted and not (key.isascii() and key.isidentifier()) else key} = {_text(value)}\n"
            for key, value in pairs
        )

    tables = {"columns": entries.get("columns", {})} | {
        f"values.{_text(role)}": labels for role, labels in entries.get("values", {}).items()
    }
    own = lines({key: value for key, value in entries.items() if key not in ("columns", "values")}, quoted=False)
    return own + "".join(f"\n[{name}]\n{lines(table, quoted=True)}" for name, table in tables.items() if table)


def _text(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
