import pytest
from hypothesis import given
from hypothesis import strategies as st

from firstyear.loaders import registry
from firstyear.warehouse.errors import InputError

AGES = """"Município";"0 a 6 dias";"7 a 27 dias";"28 a 364 dias";"Menor 1 ano (ign)";"Total"
"140010 Boa Vista";1100;20;30;1;1151
"140002 AMAJARI";-;2;3;-;5
"Total";1100;22;33;1;1156"""
TOWNS = '"Município";"Óbitos_p/Residênc"\n"140010 Boa Vista";7\n"140002 Amajari";2\n"Total";9'


def export(table=AGES, by="Município e Faixa etária 1", title="Óbitos infantis - Roraima", **more):
    lines = [f" {title}", f"{more.get('content', 'Óbitos p/Residênc')} por {by}", *more.get("filters", ())]
    footer = [" Fonte: MS/SVS/CGIAE - SIM", " Dados de 2021 - Preliminares - data de extração 01/02/2020."]
    return "\r\n".join([*lines, f"Período:{more.get('period', '2020')}", *table.split("\n"), *footer, ""])


def load(folder, content, encoding="latin-1"):
    (folder / "A123.csv").write_bytes(content.encode(encoding))
    (reading,) = registry.read([folder / "A123.csv"])
    assert reading.format == "tabnet"
    return reading


def counts(reading, *keys, place="Roraima", table="deaths"):
    rows = [row for row in reading.tables[table].to_pylist() if row["place"] == place]
    return {tuple(row[key] for key in keys): row[table] for row in rows}


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (export(), "latin-1"),
        (export(), "utf-8-sig"),
        (export().replace(";", "\t").replace('"', ""), "utf-16"),
        (export().replace(";", ","), "utf-8"),
        (export().replace(" ", "\xa0"), "cp1252"),
        (export().replace(";11", ";1.1"), "utf-8"),
    ],
)
def test_deaths_by_age(tmp_path, content, encoding):
    reading = load(tmp_path, content, encoding)
    ages = ("age_from_days", "age_to_days")
    assert reading.source == "tabnet"
    assert counts(reading, *ages) == {(0, 7): 1100, (7, 28): 22, (28, 365): 33, (None, None): 1, (0, 365): 1156}
    assert counts(reading, *ages, place="Amajari (1400027)")[0, 7] == 0


def test_a_town_with_no_row_had_no_deaths_only_if_the_rows_make_the_total(tmp_path):
    assert counts(load(tmp_path, export(TOWNS, "Município")), "period", place="Bonfim (1400159)") == {("2020",): 0}
    edited = load(tmp_path, export(TOWNS.replace(";9", ";12"), "Município"))
    assert counts(edited, "period", place="Bonfim (1400159)") == {}
    assert [finding.rule for finding in edited.findings] == ["total_disagrees"]


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ("Sexo: Masc", "sex", "male"),
        ("Sexo: Masc, Fem", "subgroup", "Sexo: Masc, Fem"),
        ("Cor/raça: Indígena", "subgroup", "Cor/raça: Indígena"),
        ("Capítulo CID-10: X. Doenças do aparelho respiratório", "cause", "X. Doenças do aparelho respiratório"),
        ("Faixa etária 1: 0 a 6 dias, 7 a 27 dias", "age_to_days", 28),
        ("Mês do Óbito: Março", "period", "2020-03"),
    ],
)
def test_a_filter_narrows_every_cell(tmp_path, line, key, value):
    reading = load(tmp_path, export(TOWNS, "Município", filters=[line]))
    assert set(reading.tables["deaths"][key].to_pylist()) == {value}


@pytest.mark.parametrize("line", ["Município: 140010 Boa Vista, 140002 Amajari", "Região de Saúde (CIR): 14001 Norte"])
def test_the_total_of_chosen_places_is_not_the_state(tmp_path, line):
    reading = load(tmp_path, export(TOWNS, "Município", filters=[line]))
    assert counts(reading, "period") == {}
    assert sorted(reading.tables["deaths"]["deaths"].to_pylist()) == [2, 7, 9]


def test_the_total_of_the_capitals_is_not_brazil(tmp_path):
    content = export(TOWNS.replace("Município", "Capital"), "Capital", "Óbitos infantis - Brasil")
    (tmp_path / "t.csv").write_text(content, "latin-1")
    capitals, total = registry.read([tmp_path / "t.csv"])
    assert "Brazil" not in capitals.tables["deaths"]["place"].to_pylist()
    assert (total.source, counts(total, "period", place="Capital: total, Brasil")) == ("tabnet: totals", {("2020",): 9})


def test_states_and_regions_by_year(tmp_path):
    table = '"Região/Unidade da Federação";"2020";"2021";"Total"\n"Região Norte";30;32;62\n".. Pará";20;21;41\n'
    table += '".. Roraima";10;11;21\n"Total";30;32;62'
    by, content = "Região/Unidade da Federação e Ano do nascimento", "Nascim p/ocorrênc"
    reading = load(tmp_path, export(table, by, "Nascidos vivos - Brasil", content=content, period="2020-2021"))
    assert reading.source == "tabnet-occurrence"
    assert counts(reading, "period", "flag", table="births") == {("2020", None): 10, ("2021", "provisional"): 11}
    assert set(reading.tables["births"]["place"].to_pylist()) == {"Brazil", "Região Norte", "Pará", "Roraima"}


def test_months_by_sex(tmp_path):
    table = '"Mês do Óbito";"Masc";"Ign";"Total"\n"Fevereiro";4;1;5\n"Ignorado";2;-;2\n"Total";6;1;7'
    found = counts(load(tmp_path, export(table, "Mês do Óbito e Sexo")), "period", "month_unknown", "sex")
    assert (found["2020-02", False, "unknown"], found["2020", True, "male"], found["2020", False, "total"]) == (1, 2, 7)


def test_general_mortality_gives_only_infants(tmp_path):
    table = '"Faixa Etária det";"Óbitos"\n"0 a 6 dias";5\n"28 a 364 dias";3\n"Menor 1 ano (ign)";1\n"1 a 4 anos";7\n'
    table += '"80 anos e mais";70\n"Idade ignorada";4\n"Total";90'
    reading = load(tmp_path, export(table, "Faixa Etária det", "Mortalidade - Roraima"))
    assert counts(reading, "age_from_days", "age_to_days") == {(0, 7): 5, (28, 365): 3, (None, None): 1, (0, 365): 9}


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"title": "Mortalidade - Roraima"}, "all ages"),
        ({"title": "Óbitos maternos - Roraima"}, "not a table of live births"),
        ({"period": "2018, 2020"}, "do not follow"),
        ({"filters": ["Mês do Óbito: Janeiro, Março"]}, "some months"),
        ({"filters": ["Faixa etária 1: 0 a 6 dias, 28 a 364 dias"]}, "not one span"),
    ],
)
def test_what_cannot_be_placed_is_refused(tmp_path, more, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, export(TOWNS, "Município", **more))


@given(st.integers(export().index("Período") + 8, export().index("1156") + 3))
def test_a_cut_anywhere_in_the_table_is_refused(tmp_path, length):
    with pytest.raises(InputError, match="cut short"):
        load(tmp_path, export()[:length])


def test_real_files(data):
    births, deaths = registry.read([data / "tabnet"])
    assert counts(births, "period", place="Paraíba", table="births") == {("2011",): 58_741}
    by_age = counts(deaths, "age_from_days", "age_to_days", place="Paraíba")
    assert by_age == {(0, 7): 426, (7, 28): 169, (28, 365): 251, (0, 365): 846}
    assert set(births.tables["births"]["place"].to_pylist()) == set(deaths.tables["deaths"]["place"].to_pylist())


def test_fetal_deaths_are_stillbirths(tmp_path):
    table = '"Duração gestação";"Óbitos_p/Residênc"\n"22 a 27 semanas";7\n"Ignorado";2\n"Total";9'
    reading = load(tmp_path, export(table, "Duração gestação", "Óbitos fetais - Roraima"))
    assert "deaths" not in reading.tables
    assert counts(reading, "subgroup", table="stillbirths")["all",] == 9
    assert [tuple(row.values())[1:] for row in reading.tables["groups"].sort_by("category").to_pylist()] == [
        ("gestation", "22 a 27 semanas", 22, 28),
        ("gestation", "unknown", None, None),
    ]
