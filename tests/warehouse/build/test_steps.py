"""Every stored model, on data that give it rows, is the same after loads in steps as after a build that runs all."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

import firstyear
from benchmarks import generate_towns
from firstyear import loading
from firstyear.demo import add_demo, simulation
from firstyear.loaders.places import gazetteer
from firstyear.warehouse.build import changes
from firstyear.warehouse.build.models import built_in
from tests.helpers import assert_same_rows, write
from tests.loaders.records.record_files import days
from tests.sql import stated_tables

SURVEYS = Path(__file__).parents[2] / "cases/surveys"
PLAIN = "place,year,births,deaths\n"
BY_SEX = "place,year,sex,births,deaths\n"
BRAZIL = sorted({place.iso_code for place in gazetteer.states("BR").values()})
# Simulated, and most of them with a fault.
TABLES = {
    "swapped": PLAIN + "Arden,2000,90,9000",
    "too few": PLAIN + "Arden,2000,9000000,90\nKazakhstan,2000,222054,2000",
    "no births": PLAIN + "Arden,2000,90,1\nArden,2001,0,1",
    "no sex": BY_SEX + "Arden,2000,male,60000,720\nArden,2000,female,40000,400\nArden,2000,total,100000,1500",
    "no age": "place,year,births,neonatal,postneonatal,unknown age\nArden,2000,10000,75,35,50",
    "no first week": "place,year,births,0-6 days,7-27 days,28-364 days,stillbirths\nArden,2000,100000,300,900,2000,20",
    "wrong sum": "place,year,births,neonatal,postneonatal,under 1 year\nArden,2000,100000,2000,20,2500",
    "states": PLAIN + "".join(f"{state},2020,1000,20\n" for state in BRAZIL),
    "sums": PLAIN + "Brill,2000,30111,301\nCrewe,2000,20100,200\nDent,2000,11023,111",
    "unions": PLAIN + "Sweden,2000,90000,300\nNorway,2000,60000,200\nEuropean Union,2000,5000000,30000",
    "weights": "place,year,birthweight,births,deaths\n"
    "Arden,2000,under 1000 g,10,5\nArden,2000,1000 g and over,90000,500\nArden,2000,unknown,20000,300",
    "no late": "place,year,births,neonatal,postneonatal\nArden,2000,100000,2000,20",
    "causes": "place,year,cause,deaths\nArden,2000,P00-P96,400\nArden,2000,P07,100\nArden,2000,R99,300",
    "our causes": "cause,icd10\nEarly,P05-P07",
}


def deaths_of(year):
    return "place,death_date,age_days\n" + "".join(f"Arden,{day},3\n" for day in days(f"{year}-01-01", f"{year}-12-31"))


def test_loading_in_steps_equals_building_afresh(data, tmp_path, monkeypatch):
    monkeypatch.setattr(changes, "WORTH_KEEPING", 1)
    warehouse = firstyear.connect(tmp_path / "warehouse")

    def table(source, content, file=None, **options):
        return write(tmp_path / f"{file or source}.csv", content), {"source": source, **options}

    def step(*files, with_demo=False):
        with warehouse.changing(create=True) as manifest:
            if with_demo:
                add_demo(warehouse, manifest)
            for path, options in files:
                chosen = loading.options_from(options)
                list(loading.add_files(warehouse.store, manifest, [path], chosen, warehouse.resources, lambda *_: None))

    write(warehouse.store.models / "broken.sql", "select nothing")
    step(
        (data / "nchs", {}),
        (data / "wonder/imr by year by race, 2007-2016.txt", {}),
        table("towns", generate_towns.by_year_and_sex(12, range(2001, 2011))),
        table("gone", PLAIN + "Brill,2000,9000,90"),
        table("revised", BY_SEX + "Arden,2000,male,600,7\nArden,2000,female,400,4\nArden,2001,total,900,9"),
        table("overruled", deaths_of(2015), records="deaths"),
        table("twice", added := PLAIN + "".join(f"Arden,{year},90000,900\n" for year in (2000, 2001))),
        with_demo=True,
    )
    with warehouse.changing() as manifest:
        manifest.borrowings["nchs"] = "wonder"
    warehouse.panel("simulated", source="simulated register")

    histories = simulation.birth_histories(6000, 60, seed=5)
    early = np.where(np.arange(12) < 6, 400, 900)
    broken = pd.DataFrame({"place": "Arden", "year": range(2000, 2012), "births": 100_000, "0-6 days": early})
    step(
        *(table(source, content) for source, content in TABLES.items()),
        table("new definition", broken.assign(**{"7-27 days": 200, "28-364 days": 500})),
        table("deathless", histories.assign(b5=1, b6=None, b7=None), place="Simulated country"),
        (data / "dhs/zzbr62.dta", {"keep": ["v013"]}),
        *((SURVEYS / name, {}) for name in ("dhs_two_rounds_appended.csv.gz", "dhs8_gr.csv.gz")),
        (data / "expected/brass_panama_1976.csv", {"place": "Panama", "year": "1976"}),
        *((data / name, {}) for name in ("hmd/AUS", "published/un_igme_ten_countries.csv.gz")),
        *((path, {"geography": "municipality"}) for path in sorted(data.glob("datasus/D?AC2019*"))),
        (data / "datasus/DNAC2009.DBC", {"source": "acre"}),
    )
    step(
        table("revised", BY_SEX + "Arden,2000,total,1100,15"),
        table("overruled", PLAIN + "Arden,2015,30000,500", "later table"),
        table("sums", PLAIN + "Arden,2000,61234,612", "their sum"),
        table("acre", PLAIN + "Acre,2009,19000,300", "corrected"),
        table("twice", added + "Arden,2002,90000,900", "again", add=True),
        table("towns", generate_towns.by_year_and_sex(12, range(2011, 2012)), "one more year"),
    )
    labels = ("Race: White; Education: None", "urban", "rural", "married", "unmarried")
    unexplained = (stated_tables.cell(label, births=1000, deaths=9) for label in labels)
    stated_tables.load(warehouse, stated_tables.table("old labels", *unexplained, explained=False))
    warehouse.unload("gone")

    afresh = firstyear.connect(shutil.copytree(warehouse.folder, tmp_path / "afresh"))
    afresh.rebuild()
    stored = [name for name, model in built_in().models.items() if model.stored]
    with warehouse.reading() as stepwise, afresh.reading() as whole:
        for name in stored:
            assert_same_rows(stepwise, whole, name, 1e-6)
        assert [name for name in stored if not whole.execute(f"from {name} limit 1").fetchall()] == []
        for name in (name for name in stored if built_in().models[name].reach):  # A row of no year would be lost.
            dating = "columns('^(period|period_start|whole_period)$')"
            assert whole.execute(f"select count(*) = count({dating}) from {name}").fetchall()[0].count(False) == 0, name
