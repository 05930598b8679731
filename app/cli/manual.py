"""The generated pages of the manual. `python -m firstyear.cli.manual docs` writes them."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import click
import duckdb

from firstyear.api import connect
from firstyear.cli import cli
from firstyear.cli.describing import columns_of, public_models, signature
from firstyear.warehouse.build.models import built_in
from firstyear.warehouse.udfs import UDFS


def _sql_reference(connection: duckdb.DuckDBPyConnection) -> str:
    shared = ("source", "place", "sex", "subgroup", "period", "period_start", "period_end")
    lines = ["# SQL reference", "", "Generated from the models' headers by `make docs`.", "", "## Shared keys", ""]
    lines += [f"- `{name}`: {text}" for name, _, text in columns_of(connection, "rates.estimates") if name in shared]
    for model in public_models(built_in()):
        lines += ["", f"## `{signature(model)}`", "", f"{model.kind.capitalize()}. {model.comment}"]
        columns = columns_of(connection, model.name)
        if keys := [name for name, *_ in columns if name in shared]:
            lines += ["", "Keys: " + ", ".join(f"`{key}`" for key in keys) + "."]
        if columns:
            lines += ["", "| column | type | meaning |", "|---|---|---|"]
            lines += [f"| `{name}` | {kind} | {text} |" for name, kind, text in columns if name not in shared]
    for name, udf in UDFS.items():
        lines += ["", f"## `{name}`", "", f"Python function. {udf.description}", ""]
        lines += [f"Takes `{udf.takes}`. Returns `{udf.returns}`.".replace('"', "")]
    return "\n".join(lines) + "\n"


def _commands() -> str:
    lines = ["# Commands", "", "Generated from the command line's help by `make docs`.", ""]
    lines += ["Results go to standard output, and messages to standard error. Bad input is exit 2."]
    for name, command in cli.commands.items():
        usage = " ".join(command.collect_usage_pieces(context := click.Context(command))[1:])
        lines += ["", f"## `{f'firstyear {name} {usage}'.strip()}`", "", " ".join((command.help or "").split())]
        if options := [
            record
            for option in command.params
            if isinstance(option, click.Option) and (record := option.get_help_record(context))
        ]:
            lines += ["", "| option | meaning |", "|---|---|"]
            lines += [f"| `{flags.replace('|', ', ')}` | {text.partition('  [')[0]} |" for flags, text in options]
    return "\n".join(lines) + "\n"


def pages(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    return {"commands.md": _commands(), "sql-reference.md": _sql_reference(connection)}


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        warehouse = connect(scratch)
        with warehouse.changing(create=True):
            pass
        with warehouse.reading() as connection:
            for name, text in pages(connection).items():
                (folder / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
