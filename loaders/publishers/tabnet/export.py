"""The parts of a TabNet export: title lines, one table with its totals, and a footer."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.numbers import Number, Numbers
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._mappings import rows as listed
from firstyear.loaders.tables.downloads import cut_short, is_users, whole_rows, width_of
from firstyear.warehouse.errors import InputError

TOTAL = "Total"
_TWICE_ENCODED = re.compile("[ÂÃ][\x80-\xbf\u0152-\u2122]|ï¿½")
_PERIOD = re.compile(r"Per\S{1,2}odo ?:\s*(.*)", re.IGNORECASE)


@dataclass
class Table:
    title: str  # Óbitos infantis - Paraíba
    content: str  # Óbitos p/Residênc
    filters: dict[str, str]
    period: str
    down: str  # The rows' dimension.
    across: str | None  # The columns' dimension.
    columns: list[str]
    rows: list[tuple[int | None, str, list[Number]]]  # Each row's number, label and values.
    footer: list[str]

    def unbalanced(self) -> list[str] | None:
        """The columns whose rows do not add up to their total. None where rows hold other rows, marked by dots."""
        if any(label.startswith(".") for _, label, _ in self.rows):
            return None
        return [
            column
            for position, column in enumerate(self.columns)
            if sum((row[position].value or 0) * (-1 if label == TOTAL else 1) for _, label, row in self.rows)
        ]


def is_tabnet(file: InputFile) -> bool:
    lines = [_mended(_line(row)) for row in tabular.head_grid(file)[:30] if any(row)]
    return any(map(_PERIOD.match, lines[1:])) and any(re.search(r"(p/|Nasc|bitos).* por ", line) for line in lines[:3])


def read_table(file: InputFile, options: Options) -> Table:
    numbered = enumerate(tabular.read_grid(file, options), 1)
    rows = [(number, list(map(_mended, row))) for number, row in numbered if any(row)]
    lines = [_line(row) for _, row in rows]
    at = next((at for at, line in enumerate(lines) if _PERIOD.match(line)), 0)
    subtitle = next((index for index in reversed(range(at)) if re.match(r"[^:]* por ", lines[index])), 0)
    if not subtitle:
        remedy = "Export it again with 'Copia como .CSV', and keep the lines above the table."
        raise InputError(file.name, "it lacks TabNet's title lines", remedy)
    if len(rows) < at + 3:
        raise cut_short(file, "it has no table under its title")
    end = next((index for index in range(at + 2, len(rows)) if re.match(r"Fonte|Notas?:", lines[index])), len(rows))
    content, _, dimensions = lines[subtitle].partition(" por ")
    rows[at + 1 : end] = _as_exported(file, rows[at + 1 : end], dimensions)
    header = rows[at + 1][1]
    body = [(number, [TOTAL if row[0].lower() == "total" else row[0], *row[1:]]) for number, row in rows[at + 2 : end]]
    totals = [index for index, (_, row) in enumerate(body) if row[0] == TOTAL]
    if not totals:
        raise cut_short(file, "the table has no Total row", rows[-1][0])
    if totals[0]:  # The row comes last in an export, and first on the page.
        end, body = at + 3 + totals[0], body[: totals[0] + 1]
    body = list(whole_rows(file, header, body))
    columns = [TOTAL if cell.lower() == "total" else _line([cell]) for cell in header[1 : width_of(header)]]
    if not columns:
        raise InputError(file.name, "its columns are not separated", "Export it again with 'Copia como .CSV'.")

    table = Table(
        title=lines[subtitle - 1],
        content=content,
        filters={
            name.strip(): value.strip() for name, _, value in (x.partition(":") for x in lines[subtitle + 1 : at])
        },
        period=_PERIOD.sub(r"\1", lines[at]),
        down=_line(header[:1]),
        across=_across(file, dimensions, header[0]),
        columns=columns,
        rows=_values(file, options, body, len(columns)),
        footer=lines[end:],
    )
    if table.across is None and len(columns) > 1:
        raise InputError(file.name, "it has several contents side by side", "Export one Conteúdo at a time.")
    if not table.footer and table.unbalanced():
        raise cut_short(file, "it has no footer, and its rows do not add up to its Total", body[-1][0])
    return table


def _as_exported(file: InputFile, rows: list[tuple[int, list[str]]], dimensions: str) -> list[tuple[int, list[str]]]:
    """The header and its rows with the labels first, and without a user's row numbers and remarks."""
    header, width = rows[0][1], width_of(rows[0][1])
    totals = [row for _, row in rows[1:] if TOTAL.lower() in map(str.lower, row)]
    labels = [cell.lower() for cell in totals[0]].index(TOTAL.lower()) if totals else 0
    if not totals or len(totals[0]) < width or labels >= width or plain(header[labels]) not in plain(dimensions):
        return rows
    counts = [at for at in range(width) if header[at] and not is_users(header[at]) and at != labels]
    counts = [at for at in counts if any(re.fullmatch(r"[-\d., ]+", "".join(row[at : at + 1])) for _, row in rows[1:])]
    if [labels, *counts] == list(range(width)):
        return rows
    if added := [header[at] for at in range(width) if header[at] and at not in (labels, *counts)]:
        file.note(f"Ignored columns: {', '.join(added)}.")
    return [(number, [row[at] for at in (labels, *counts)] if len(row) >= width else row) for number, row in rows]


def _mended(cell: str) -> str:
    """Undoes UTF-8 that was read as Latin-1 and saved again, and restores lost accents in TabNet's own words."""
    if cell.isascii():
        return cell
    for _ in range(3):
        cell = _TWICE_ENCODED.sub(_decoded, cell)
    for word in listed("tabnet_accented_words") if "\ufffd" in cell else ():
        cell = re.sub(re.sub(r"[^\0-\x7f]", "\ufffd", word["word"]), word["word"], cell)
    return cell


def _decoded(match: re.Match[str]) -> str:
    with suppress(UnicodeError):
        return b"".join(sign.encode("latin-1" if sign <= "ÿ" else "cp1252") for sign in match[0]).decode()
    return match[0]


def _line(row: list[str]) -> str:
    return " ".join(", ".join(filter(None, row)).split())


def _across(file: InputFile, dimensions: str, down: str) -> str | None:
    """From `Município e Sexo`, or the page's `Sexo segundo Município`."""
    if " segundo " in dimensions:
        return dimensions.partition(" segundo ")[0]
    if plain(dimensions) == plain(down):
        return None
    for joint in re.finditer(" e ", dimensions):
        if plain(dimensions[: joint.start()]) == plain(down):
            return dimensions[joint.end() :]
    problem = f"its title says that it is by {dimensions!r}, but its first column is {down!r}"
    raise InputError(file.name, problem, "Load the export as it was downloaded.")


def _values(
    file: InputFile, options: Options, body: list[tuple[int, list[str]]], width: int
) -> list[tuple[int | None, str, list[Number]]]:
    numbers = Numbers(file, options, (cell for _, row in body for cell in row[1:]), dash_is_zero=True)
    rows: list[tuple[int | None, str, list[Number]]] = []
    for number, row in body:
        values = [numbers.read(cell, number) for cell in row[1 : width + 1]]
        if any(value.value and not value.value.is_integer() for value in values):
            remedy = "A spreadsheet may have taken a thousands separator for a decimal mark. Load the export itself."
            raise InputError(file.name, "a count is not a whole number", remedy, row=number)
        rows.append((number, _line(row[:1]), values))
    return rows
