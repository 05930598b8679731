"""Bytes to rows. `tabular` is the one way to open a table, whatever wrote it."""

from firstyear.loaders.files.inputs import InputFile

__all__ = ["InputFile"]
