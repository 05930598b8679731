"""One small table written as each kind of file."""

import datetime
import struct

import pandas as pd
import pyreadstat

from firstyear.loaders import registry
from firstyear.loaders.options import Options


def read(*paths, **options):
    (reading,) = registry.read(paths, Options(**options))
    return reading


def counts(reading, table="births"):
    """By place. Records give each count by month too, which is left out."""
    rows = pd.DataFrame(row for row in reading.tables[table].to_pylist() if len(row["period"]) == 4)
    rows = rows if len(rows) else reading.tables[table].to_pandas()
    return rows.groupby("place")[table].sum().to_dict()


def dbase(frame, encoding="ascii", language=0):
    def cell(value):
        if isinstance(value, datetime.date):
            return "D", f"{value:%Y%m%d}".encode()
        return (
            ("C", value.encode(encoding).ljust(40)) if isinstance(value, str) else ("N", str(value).encode().rjust(12))
        )

    rows = [list(map(cell, row)) for row in frame.itertuples(index=False)]
    width = 1 + sum(len(raw) for _, raw in rows[0])
    header = struct.pack("<4BIHH17xB2x", 3, 115, 1, 1, len(rows), 33 + 32 * frame.shape[1], width, language)
    for name, (kind, raw) in zip(frame, rows[0], strict=True):
        header += struct.pack("<11sc4xB15x", name.encode(), kind.encode(), len(raw))
    return header + b"\r" + b"".join(b" " + b"".join(raw for _, raw in row) for row in rows) + b"\x1a"


def save(frame, path, encoding="utf-8", labels=None):
    match path.suffix:
        case ".csv":
            frame.to_csv(path, index=False, encoding=encoding)
        case ".dbf":
            path.write_bytes(dbase(frame, encoding))
        case ".dta" if encoding != "utf-8":  # Before version 14, Stata kept the bytes of the system's code page.
            raw = frame.map(lambda value: value.encode(encoding).decode("latin-1") if isinstance(value, str) else value)
            raw.to_stata(path, write_index=False, version=114)
        case ".dta":
            pyreadstat.write_dta(frame, str(path), variable_value_labels=labels)
        case ".sav":
            pyreadstat.write_sav(frame, str(path), variable_value_labels=labels)
        case ".xpt":
            pyreadstat.write_xport(frame, str(path))
        case ".parquet":
            frame.to_parquet(path)
        case ".xlsx":
            frame.to_excel(path, index=False)
    return path
