"""Text whose fields lie at fixed positions. Nothing in such a file names them, so the caller does."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from firstyear.loaders.files.inputs import InputFile
from firstyear.loaders.files.tabular import Table
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

_BLOCK = 1 << 24
_BOM = b"\xef\xbb\xbf"
_BLANK_LINE = 2  # A line this short holds only a carriage return or an end-of-file mark.


def first_lines(file: InputFile) -> list[str]:
    """The whole lines of the file's head that are not blank, one character to a byte."""
    lines = file.head.removeprefix(_BOM).decode("latin-1").split("\n")
    whole = lines if len(file.head) == file.path.stat().st_size else lines[:-1]
    return [line.rstrip("\r") for line in whole if len(line) > _BLANK_LINE]


@dataclass(frozen=True)
class FixedWidthTable(Table):
    spans: tuple[slice, ...] = ()  # Of each header's field.
    shortest: int = 0  # A shorter line has been cut. A longer one may have lost its trailing blanks.

    def columns(self, positions: Sequence[int], options: Options, *, ragged: bool = False) -> Iterator[list[pa.Array]]:
        import numpy as np
        import pyarrow as pa

        def texts(data: np.ndarray, starts: np.ndarray, ends: np.ndarray, span: slice) -> pa.Array:
            places = starts[:, None] + np.arange(span.start, span.stop)
            cells = np.where(places < ends[:, None], data.take(places, mode="clip"), np.uint8(32))
            stored = pa.Array.from_buffers(pa.binary(cells.shape[1]), len(cells), [None, pa.py_buffer(cells.tobytes())])
            coded = stored.dictionary_encode()
            distinct = [raw.decode("latin-1").strip() or None for raw in coded.dictionary.to_pylist()]
            return pa.array(distinct, pa.string()).take(coded.indices)

        done = 0
        for block in self._blocks():
            data = np.frombuffer(block, np.uint8)
            ends = np.flatnonzero(data == ord("\n"))
            starts = np.concatenate(([0], ends[:-1] + 1))
            filled = ends - starts > _BLANK_LINE
            if len(cut := np.flatnonzero(filled & (ends - starts < self.shortest))):
                problem = f"the line is shorter than the {self.shortest:,} characters that the others reach"
                raise InputError(self.file.name, problem, "Download the file again.", row=done + int(cut[0]) + 1)
            done += len(ends)
            yield [texts(data, starts[filled], ends[filled], self.spans[at]) for at in positions]

    def _blocks(self) -> Iterator[bytes]:
        """Whole lines, each with its line feed."""
        with self.file.path.open("rb") as stream:
            stream.seek(len(_BOM) if self.file.head.startswith(_BOM) else 0)
            while block := stream.read(_BLOCK):
                block += stream.readline(_BLOCK)
                yield block if block.endswith(b"\n") else block + b"\n"
