"""The shapes that a warehouse's places can be drawn with."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby

import duckdb

from firstyear.loaders.places import boundaries


class Atlas:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection

    def map_of(self, names: Sequence[str], region: str | None = None) -> boundaries.Map | None:
        """A name that is no place, such as a survey's region, is matched as it stands within `region`."""
        places = [self._places.get(name, (name, None, None, region)) for name in names]
        keys = ("place", "name_in_file", "iso_code", "region")
        return boundaries.map_of([dict(zip(keys, place, strict=True)) for place in places], self._own_layers)

    @cached_property
    def _places(self) -> dict[str, tuple[str | None, ...]]:
        query = "select place, min(name_in_file), max(iso_code), max(region) from core.places group by place"
        return {row[0]: row for row in self.connection.execute(query).fetchall()}

    @cached_property
    def _own_layers(self) -> list[boundaries.Layer]:
        query = "select source, labels, geometry from core.shapes order by load_id desc, shape"
        files = groupby(self.connection.execute(query).fetchall(), lambda row: row[0])
        return [boundaries.layer_of(row[1:] for row in rows) for _, rows in files]
