"""The demo warehouse: figures from five papers, and a simulated register, survey and state.

docs/methods.md credits each table.
"""

from __future__ import annotations

import json
import tempfile
from pathlib import Path

import numpy as np

from firstyear import loading
from firstyear.api import Warehouse
from firstyear.demo import districts, simulation
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.store import Manifest

TABLES = Path(__file__).parent / "tables"
BUNDLED = {
    "china.csv": Options(source="China Population Statistics Yearbook", place="China"),
    "china_yearbooks.csv": Options(place="China"),
    "surveys_108.csv": Options(source="Hill and Choi: 108 surveys"),
    "deaths_by_day.csv": Options(source="Hill and Choi: deaths by day"),
    "greece.csv": Options(source="Dellaportas", place="Greece"),
    "cairo.csv": Options(source="Mostafa and others", place="Cairo"),
    "united_states_england_wales.csv": Options(source="Mostafa and others"),
}
REGISTER, SURVEY = "simulated_register.csv", "simulated_survey.csv"


def _simulated(folder: Path) -> dict[Path, Options]:
    table = simulation.register_table(*simulation.register(), simulation.MONTHLY_BANDS)
    table[table.columns[1:]] = np.random.default_rng(1).poisson(table[table.columns[1:]])
    table.to_csv(folder / REGISTER, index=False, lineterminator="\n")
    simulation.birth_histories().to_csv(folder / SURVEY, index=False, lineterminator="\n")
    state = {"districts": (counts := districts.counts()), **districts.details(counts)}
    for name, part in state.items():
        part.to_csv(folder / f"simulated_{name}.csv", index=False, lineterminator="\n")
    (shapes := folder / "simulated_districts.geojson").write_text(json.dumps(districts.boundaries()), encoding="utf-8")
    return {folder / f"simulated_{name}.csv": Options(source="simulated districts") for name in state} | {
        shapes: Options(source="simulated boundaries"),
        folder / REGISTER: Options(source="simulated register", place="Simulated country"),
        folder / SURVEY: Options(source="simulated survey", place="Simulated country"),
    }


def add_demo(warehouse: Warehouse, manifest: Manifest) -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = {TABLES / name: options for name, options in BUNDLED.items()} | _simulated(Path(folder))
        for path, options in files.items():
            list(loading.add_files(warehouse.store, manifest, [path], options, warehouse.resources, warehouse.progress))


def load_demo(warehouse: Warehouse) -> None:
    with warehouse.changing(create=True) as manifest:
        if manifest.loads and not any(load.file == REGISTER for load in manifest.loads):
            raise FirstyearError(f"{warehouse.folder} holds a warehouse of your own. Give the demo another folder.")
        add_demo(warehouse, manifest)


def build_demo(warehouse: Warehouse) -> list[Path]:
    load_demo(warehouse)
    return warehouse.report()
