"""Publishers' files give the same figures after a user has moved their columns or added some."""

import pytest

from firstyear.loaders import registry

# The lines above the header, the table, and the lines below it.
FILES = {
    "demo_minf.tsv": ([], ["unit,sex,age,geo\\time|2020|2019", "NR,M,D0,AT|5|6", "NR,F,D1-6,AT|3|4 p"], []),
    "sdmx.csv": (
        [],
        ["DATAFLOW|unit|sex|age|geo|TIME_PERIOD|OBS_VALUE|OBS_FLAG", "ESTAT:DEMO_MINF(1.0)|NR|M|D0|AT|2020|5|p"],
        [],
    ),
    "bank.csv": ([], ["Country Name|Country Code|Indicator Code|2019|2020", "Peru|PER|SP.DYN.IMRT.IN|9.5|9.1"], []),
    "hmd.txt": (
        ["Sweden, Births (1-year) Last modified: 1 May 2020", ""],
        ["Year|Female|Male|Total", "2019|4|5|9"],
        [],
    ),
    "tabnet.csv": (
        ["Óbitos infantis - Acre", "Óbitos p/Residênc por Sexo e Faixa etária 1", "Período:2019"],
        ["Sexo|0 a 6 dias|7 a 27 dias|Total", "Masc|3|-|3", "Fem|1|1|2", "Total|4|1|5"],
        ["Fonte: SIM"],
    ),
}
CHANGES = {
    "reversed": lambda row, number: row[::-1],
    "last first": lambda row, number: [row[-1], *row[:-1]],
    "numbered": lambda row, number: [str(number or "id"), *row],
    "remarks": lambda row, number: [*row, ("Comment", "checked twice", "", "")[number]],
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("name", FILES)
def test_the_figures_stay_the_same(tmp_path, name, change):
    def cells(change):
        above, table, below = FILES[name]
        rows = ("\t".join(change(line.split("|"), number)) for number, line in enumerate(table))
        (tmp_path / name).write_text("\n".join([*above, *rows, *below, ""]), "utf-8")
        (reading,) = registry.read([tmp_path / name])
        return reading.format, {name: sorted(map(repr, table.to_pylist())) for name, table in reading.tables.items()}

    original = cells(lambda row, number: row)
    assert original[0] != "table"
    assert cells(CHANGES[change]) == original
