"""Paths to readings: find each file's format, read it, and finish what every loader leaves to be done."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from functools import cache, partial
from pathlib import Path
from types import ModuleType

from firstyear.loaders import places, publishers
from firstyear.loaders.files import InputFile, spill, text
from firstyear.loaders.files.archives import opened
from firstyear.loaders.files.inputs import readable
from firstyear.loaders.labels.mapping import with_mapping
from firstyear.loaders.labels.spelling import first_few
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding, Reading
from firstyear.loaders.records import plain_records
from firstyear.loaders.surveys import birth_history
from firstyear.loaders.tables import json_stat, partner_files, pc_axis, plain_table, sdmx_csv
from firstyear.warehouse.errors import FirstyearError, InputError, Question
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.schema import conform

PLAIN = "table"
# The formats whose default source is the file's name.
_OWN_FILES = (PLAIN, "records", json_stat.NAME, pc_axis.NAME, sdmx_csv.NAME)


@cache
def formats() -> dict[str, ModuleType]:
    """The publishers' modules and the general formats by NAME, in the order that they are asked."""
    modules = [
        importlib.import_module(f"{publishers.__name__}.{module.name}")
        for module in pkgutil.iter_modules(publishers.__path__)
        if not module.name.startswith("_")
    ]
    modules += [json_stat, pc_axis, sdmx_csv, birth_history, plain_records, plain_table]
    return {module.NAME: module for module in sorted(modules, key=lambda module: getattr(module, "ORDER", 0))}


def read(
    paths: Iterable[str | Path],
    options: Options | None = None,
    resources: Resources | None = None,
    progress: Callable[[str, int, int], None] = lambda step, done, total: None,
) -> Iterator[Reading]:
    """A reading for each file and source. Any file may raise, so store nothing before the last has come.

    `progress` is told the file, and the thousandths of all the files that are read.
    """
    options = with_mapping(options or Options())
    if options.format is not None and options.format.lower() not in formats():
        raise FirstyearError(f"There is no format {options.format!r}. The formats are: {', '.join(sorted(formats()))}.")
    paths = [paths] if isinstance(paths, str | Path) else list(paths)
    with opened(paths, resources) as inputs, spill.spilling() if resources and resources.memory else nullcontext():
        shares = dict.fromkeys(inputs.files, 0.0)

        def on_progress(file: InputFile, share: float) -> None:
            shares[file] = share
            progress(f"reading {file.name}", round(1000 * sum(shares.values()) / len(shares)), 1000)

        for file in inputs.files:
            file.encoding, file.is_publishers = options.encoding, partial(_is_publishers, file)
            file.on_progress = partial(on_progress, file)
        passed_over: list[str] = []
        waiting: list[Reading] = []  # The last reading, or all since one that may yet meet its other half.
        halves: list[Reading] = []
        for file in inputs.files:
            if file.is_read:
                continue
            file.on_progress(0)
            try:
                readings = [] if file.is_companion else _read_file(file, options)
            except Question as question:
                question.path = _path_of(file, paths)
                raise
            shares |= {each: 1.0 for each in inputs.files if each is file or each.is_read}
            if not readings:
                passed_over.append(file.name)
                continue
            if not halves:
                yield from map(_named, waiting)
                waiting = []
            waiting += readings
            if (
                options.source is None
                and len({each.source for each in readings}) == 1
                and readings[0].format in _OWN_FILES
            ):
                halves += filter(partner_files.is_partial, readings)
        passed_over += inputs.hidden
        if not waiting:
            remedy = "Name the data files, together with any lists of codes that came with them."
            raise InputError(first_few(passed_over, 5) or "load", "there are no data to load", remedy)
        partner_files.join(halves, waiting)
        if passed_over:
            waiting[-1].assume(f"Passed over, as holding no data of their own: {first_few(passed_over, 30)}.")
        yield from map(_named, waiting)


def _named(reading: Reading) -> Reading:
    reading.source = ": ".join(filter(None, (reading.source, reading.branch)))
    return reading


def _path_of(file: InputFile, paths: Iterable[str | Path]) -> str:
    """What a command would name to load this file: itself, or else the archive that holds it."""
    for path in map(Path, paths):
        if path.resolve() == file.path.resolve() or (
            path.is_file() and file.name.partition("/")[0] == readable(path.name)
        ):
            return str(path)
    return str(file.path)


def _read_file(file: InputFile, options: Options) -> list[Reading]:
    try:
        module, readings = _try_to_read(file, options)
    except InputError as error:
        if file.within is None:
            raise
        way_out = f"To leave it out, take it out of {file.within}, or name the other files one by one."
        raise error.with_remedy(way_out) from error.__cause__
    if options.where and not all(reading.filtered for reading in readings):
        raise InputError(
            file.name, f"--where is for tables, and this file is in the format {module.NAME}", "Leave it out."
        )
    if options.source and len({reading.source for reading in readings}) > 1:
        for reading in readings:  # One name for all of them would make them overwrite each other.
            reading.source = f"{options.source}: {reading.source}"
    elif options.source:
        for reading in readings:
            reading.source = options.source
    for reading in readings:
        reading.inputs = reading.inputs or [file]
        for each in reading.inputs:
            each.is_read = True
        reading.file, reading.format = " + ".join(each.name for each in reading.inputs), module.NAME
        reading.sha256 = reading.sha256 or file.sha256
        reading.understood += [note for note in file.notes if note not in reading.understood]
        reading.assumed += [note for note in file.notes if note not in reading.assumed]
        doubts = [Finding(rule, "warning", text) for each in reading.inputs for rule, text in each.doubts.items()]
        reading.findings += doubts
        reading.tables = {name: conform(name, table) for name, table in reading.tables.items()}
        places.resolve(reading)
    return readings


def _try_to_read(file: InputFile, options: Options) -> tuple[ModuleType, list[Reading]]:
    try:
        _refuse_non_data(file)
        module = _format_of(file, options)
        result = module.read(file, options)
    except (FirstyearError, ImportError):
        raise
    except MemoryError:
        raise InputError(file.name, "there is not enough memory to read it", "Split it into smaller files.") from None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Readers of damaged files raise anything, and a Rust panic is no Exception.
        detail = " ".join(f"{type(error).__name__}: {error}".split())[:200]
        remedy = "It may be damaged or cut short: download it again. If it is sound, please report this message."
        raise InputError(file.name, f"it could not be read ({detail})", remedy) from error
    return module, [result] if isinstance(result, Reading) else list(result)


def _refuse_non_data(file: InputFile) -> None:
    if not file.head.strip(b"\0\t\n\r \xef\xbb\xbf\xff\xfe"):
        raise InputError(file.name, "the file is empty", "Download or export it again.")
    if text.is_web_page(file):
        remedy = "The site may have sent an error or a sign-in page. Open it in a browser, and download the data again."
        raise InputError(file.name, "it is a web page (HTML), not a data file", remedy)


def _is_publishers(file: InputFile) -> bool:
    earlier = (module for module in formats().values() if getattr(module, "ORDER", 0) < plain_records.ORDER)
    return any(module.recognises(file) for module in earlier)


def _format_of(file: InputFile, options: Options) -> ModuleType:
    if options.format is not None:
        return formats()[options.format.lower()]
    described = options.mapping or options.column or options.header_rows
    for module in () if described else formats().values():
        if module.NAME != PLAIN and module.recognises(file):
            if module is birth_history and not module.claims(file, options):
                continue  # Only its sampling weights spoke for a survey, and --records says otherwise.
            return module
    for module in formats().values():
        if hasattr(module, "claims") and module.claims(file, options):
            return module
    if formats()[PLAIN].recognises(file):
        return formats()[PLAIN]
    remedy = f"Save it as CSV or xlsx, or give --format one of: {', '.join(sorted(formats()))}."
    raise InputError(file.name, "it is in no format that firstyear knows", remedy)
