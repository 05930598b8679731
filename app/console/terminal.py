"""The command line's streams and its endings: whatever goes wrong outside firstyear is one line and an exit code."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import click
import duckdb

from firstyear.warehouse import interrupts
from firstyear.warehouse.errors import FirstyearError, FirstyearWarning

# What a sound program meets on a full or failing machine.
FAILURES = (FirstyearError, OSError, MemoryError, duckdb.IOException, duckdb.OutOfMemoryException)
_WORDS = ("name", "source", "place", "places", "period", "prefix", "url", "sheet")  # Arguments that are not paths.


def say(lines: str | Iterable[str], *, err: bool = True) -> None:
    for line in [lines] if isinstance(lines, str) else lines:
        click.echo(line, err=err)


def is_attended() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def choose(question: str, answers: list[str]) -> int | None:
    """The position of the answer that the user picks. None if they pick none."""
    say([question, *(f"  {number}. {answer}" for number, answer in enumerate(answers, 1))])
    number = ask("Which is it? (0 for none)", click.IntRange(0, len(answers)))
    return number - 1 if number else None


def ask(question: str, kind: click.ParamType = click.STRING) -> Any:
    try:
        return click.prompt(question, type=kind, err=True)
    except click.Abort:
        raise KeyboardInterrupt from None


def failure(error: BaseException) -> str:
    if isinstance(error, MemoryError | duckdb.OutOfMemoryException):
        return "Error: The memory ran out. Raise --memory, or lower --threads."
    return f"Error: {error}"


def speak_utf8() -> None:
    for stream in (sys.stdout, sys.stderr):  # A Windows pipe would otherwise fail on a name outside its code page.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def read_query() -> str:
    """Standard input as UTF-8, whatever the locale; or as the UTF-16 that Windows tools write, by its mark."""
    content = sys.stdin.buffer.read()
    try:
        return content.decode("utf-16" if content[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise FirstyearError(f"The query on standard input is not UTF-8, at line {line}. Save it as UTF-8.") from None


def require_text(arguments: Mapping[str, Any]) -> None:
    for name in _WORDS:
        given = arguments.get(name) or ""
        if re.search("[\ud800-\udfff]", "".join(given)):
            raise FirstyearError(f"The {name} given is not UTF-8 text. Set the terminal, or save the script, as UTF-8.")


def _drop_output() -> None:
    """Or Python would try once more to write it, on leaving."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", FirstyearWarning)
            try:
                with interrupts.noticed():
                    result = super().invoke(context)
                    sys.stdout.flush()
                    interrupts.check()
                    return result
            except KeyboardInterrupt:
                say("Interrupted")
                context.exit(interrupts.EXIT_CODE)
            except BrokenPipeError:  # The reader, such as `head`, has seen enough.
                _drop_output()
            except FAILURES as error:
                try:
                    sys.stdout.flush()
                except OSError:
                    _drop_output()
                say(failure(error))
                context.exit(2)
            finally:
                say(dict.fromkeys(f"Warning: {w.message}" for w in caught if w.category is FirstyearWarning))
