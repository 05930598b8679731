"""The words that headers use, in English, Spanish, Portuguese, French, German, Italian, Russian and Chinese."""

from __future__ import annotations

from firstyear.loaders.labels import word_lists

# The columns that say what a row is about.
KEYS = dict(word_lists.by_meaning("key_headers"))
SUBNATIONAL = KEYS.pop("subnational")
KEYS["place"] |= SUBNATIONAL
# Where a table has several columns of places: from the widest to the finest.
LEVELS = tuple(word_lists.by_meaning("place_levels").values())

# What a column of figures holds.
MEASURES = word_lists.by_meaning("measures")
# Single words that stand for several.
SHORT_FOR = {word: meaning for meaning, words in word_lists.written("abbreviations").items() for word in words}

_QUALIFIERS = word_lists.by_meaning("qualifiers")
# Words that change nothing in what a figure is. Any other word, such as `maternal` or `crude`, may change everything.
FILLER = _QUALIFIERS["filler"]
LOW, HIGH = _QUALIFIERS["low"], _QUALIFIERS["high"]
SCALES = {1e3: _QUALIFIERS["thousands"], 1e6: _QUALIFIERS["millions"]}
NOTE_WORDS, RESIDENCES = _QUALIFIERS["note"], _QUALIFIERS["residence"]
