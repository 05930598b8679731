"""The database of a warehouse that holds nothing: every model, with its comments. A build starts from a copy."""

from __future__ import annotations

from contextlib import closing
from pathlib import Path

import duckdb

from firstyear.warehouse import udfs
from firstyear.warehouse.build import cache, database
from firstyear.warehouse.build.inputs import Inputs, inputs_of
from firstyear.warehouse.build.models import built_in
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.store import Manifest, Store, digest, stamp

_made: dict[str, bytes] = {}  # So that a process without a cache folder makes it only once.


def no_inputs() -> Inputs:
    return inputs_of(Store("."), Manifest(), [], stamp.Stamp("", ""))


def _make(path: Path, resources: Resources) -> bytes:
    catalog = built_in()
    with closing(resources.connect()) as connection:
        udfs.register(connection)
        no_inputs().attach(connection)
        database.attach_for_writing(connection, path)
        connection.begin()
        for model in catalog.models.values():
            database.create(connection, model)
        connection.commit()
        database.comment(connection, catalog, catalog.models.values())
        connection.execute("checkpoint warehouse")
    return path.read_bytes()


def write_template(path: Path, resources: Resources) -> None:
    """Write it to a new file. `Refresh` fills it from other inputs."""
    key = digest([stamp.release_digest(), built_in().digest, duckdb.__version__])
    if key not in _made:
        _made[key] = cache.kept(f"template-{key}", lambda: _make(path, resources))
    path.write_bytes(_made[key])
