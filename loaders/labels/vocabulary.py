"""The words that headers use, in English, Spanish, Portuguese, French, German, Italian, Russian and Chinese."""

from __future__ import annotations

from firstyear.loaders.labels.spelling import phrases

SUBNATIONAL = phrases(
    "state, province, county, district, municipality, city, town, governorate, prefecture, department, canton,"
    " commune, oblast, local authority, estado, provincia, municipio, departamento, distrito, comuna, entidad,"
    " entidad federativa, ciudad, cidade, uf, unidade da federacao, departement, ville, bundesland, kanton, kreis,"
    " gemeinde, comune, область, 省份"
)

# Where a table has several columns of places: from the widest to the finest.
LEVELS = (
    phrases("country, country or area, nation, pais, pays, paese, страна, 国家"),
    phrases(
        "state, province, governorate, prefecture, canton, oblast, estado, provincia, entidad, entidad federativa, uf,"
        " unidade da federacao, bundesland, kanton, область, 省份"
    ),
    phrases("county, district, local authority, distrito, kreis"),
    phrases("municipality, city, town, commune, municipio, comuna, ciudad, cidade, ville, gemeinde, comune"),
)

RESIDENCES = phrases("urban, rural, urbano, urbana, urbain")

# The columns that say what a row is about.
KEYS = {
    "place": SUBNATIONAL
    | phrases(
        "place, country, country or area, nation, area, location, geography, geo, territory, entity,"
        " reference area, ref area, locality, pais, lugar, local, localidad, localidade, territorio, pays, lieu,"
        " territoire, land, ort, gebiet, paese, luogo, страна, территория, 国家, 地区"
    ),
    "code": phrases("code, iso, iso2, iso3, iso3c, iso code, iso3 code, fips, codigo, ibge, codigo ibge"),
    "region": phrases("region, world region, who region, continent, regiao, regione, регион"),
    "source": phrases("source, data source, fuente, fonte, quelle, источник"),
    "period": phrases(
        "year, years, yr, period, time, time period, calendar year, reference year, survey year, year of death,"
        " death year, year of occurrence, year of registration, registration year, year month, ano, anos, anio,"
        " periodo, ano do obito, ano de defuncion, annee, annees, an, periode, annee de deces, jahr, zeitraum,"
        " sterbejahr, anno, jaar, год, период, 年份, 年"
    ),
    "date": phrases("date, fecha, datum"),
    "month": phrases(
        "month, month of death, death month, mes, mes do obito, mes de defuncion, mois, mois de deces, monat,"
        " sterbemonat, mese, maand, месяц, 月份"
    ),
    "quarter": phrases("quarter, qtr, trimestre, quartal"),
    "sex": phrases(
        "sex, gender, infant sex, sex of child, child sex, sexo, genero, sexe, geschlecht, sesso, пол, 性别"
    ),
    "age": phrases(
        "age, ages, age group, agegroup, age band, age class, age range, age interval, age category, age at death,"
        " age of infant, infant age, edad, grupo de edad, grupo etario, idade, faixa etaria, age au deces,"
        " groupe d'age, classe d'age, alter, altersgruppe, eta, leeftijd, возраст, 年龄"
    ),
    "subgroup": phrases(
        "subgroup, sub group, group, population group, race, ethnicity, ethnic group, residence, urban rural,"
        " education, wealth, wealth quintile, mother's age, maternal age, age of mother, birth weight, birthweight,"
        " gestational age, gestation, birth order, parity, plurality, marital status, mother's education,"
        " subgrupo, grupo, raca, raca cor, etnia, groupe, sous groupe, gruppe, gruppo"
    ),
    "birth_year": phrases(
        "birth year, year of birth, cohort, birth cohort, birth period, yob, ano de nacimiento, ano de nascimento,"
        " ano do nascimento, annee de naissance, geburtsjahr, anno di nascita, год рождения"
    ),
    "birth_month": phrases(
        "birth month, month of birth, mes de nacimiento, mes de nascimento, mes do nascimento, mois de naissance,"
        " geburtsmonat, mese di nascita"
    ),
    "cause": phrases(
        "cause, cause of death, underlying cause, cause group, causa, causa de muerte, causa basica,"
        " cause de deces, todesursache, причина"
    ),
    "indicator": phrases(
        "indicator, measure, variable, series, metric, statistic, event, item, indicador, medida, indicateur,"
        " mesure, indikator, merkmal, indicatore, показатель, 指标"
    ),
    "unit": phrases("unit, units, unit of measure, unit measure, unidad, unidade, unite, einheit"),
    "flag": phrases("flag, flags, obs flag"),
}

# What a column of figures holds.
MEASURES = {
    "births": phrases(
        "births, birth, live births, live birth, livebirths, live born, liveborn, born alive, nacimientos, nacidos,"
        " nacidos vivos, nacimientos vivos, nascimentos, nascidos, nascidos vivos, nados vivos, naissances,"
        " naissances vivantes, nes vivants, geburten, lebendgeborene, lebendgeburten, geborene, nati, nati vivi,"
        " nascite, geboorten, levendgeborenen, родившиеся, родившихся, 出生人数, 活产数"
    ),
    "deaths": phrases(
        "deaths, death, died, defunciones, muertes, fallecidos, fallecimientos, obitos, mortes, deces, gestorbene,"
        " sterbefalle, sterbefaelle, todesfalle, morti, decessi, overledenen, умершие, умерших, 死亡人数"
    ),
    "population": phrases(
        "population, pop, midyear infants, mid year infants, exposure, exposures, person years, poblacion,"
        " populacao, bevolkerung, popolazione, население"
    ),
    "rate": phrases(
        "rate, rates, mortality, tasa, tasas, mortalidad, taxa, taxas, coeficiente, mortalidade, taux, mortalite,"
        " sterblichkeit, sterberate, tasso, mortalita, смертность, коэффициент"
    ),
}

# Single words that stand for several.
SHORT_FOR = {
    "imr": "infant rate",
    "tmi": "infant rate",
    "q0": "infant rate",
    "1q0": "infant rate",
    "nmr": "neonatal rate",
    "nnmr": "neonatal rate",
    "enmr": "early neonatal rate",
    "lnmr": "late neonatal rate",
    "pnmr": "postneonatal rate",
    "pnnmr": "postneonatal rate",
    "u5mr": "under 5 years rate",
    "5q0": "under 5 years rate",
    "cmr": "1-4 years rate",
    "4q1": "1-4 years rate",
    "infantdeaths": "infant deaths",
    "sauglingssterblichkeit": "infant rate",
    "sauglingssterbefalle": "infant deaths",
    "sauglinge": "infant",
    "младенческая": "infant",
    "младенческой": "infant",
    "смертности": "rate",
    "婴儿死亡率": "infant rate",
    "婴儿死亡人数": "infant deaths",
    "新生儿死亡率": "neonatal rate",
}

# Words that change nothing in what a figure is. Any other word, such as `maternal` or `crude`, may change everything.
FILLER = phrases(
    "number, numbers, no, n, nr, num, nb, count, counts, value, values, obs value, of, in, the, for, by, printed,"
    " published, which, official, reported, registered, recorded, observed, estimated, adjusted, yearbook, annual,"
    " midyear, mid year, numero, nombre, cantidad, quantidade, valor, valeur, anzahl, zahl, wert, valore, de, del,"
    " des, do, da, di, der, en, em, число, значение"
)
LOW = phrases("low, lower, lo, lcl, lci, lower bound, lower limit, ci low, ci lower, lower ci, limite inferior")
HIGH = phrases("high, upper, hi, ucl, uci, upper bound, upper limit, ci high, ci upper, upper ci, limite superior")
SCALES = {
    1e3: phrases("thousands, thousand, 000s, 000, 1000s, x 1000, x1000, miles, milhares, milliers, tausend, tsd, тыс"),
    1e6: phrases("millions, million, millones, milhoes, millionen, млн"),
}
NOTE_WORDS = phrases(
    "source, sources, note, notes, footnote, footnotes, fuente, fuentes, fonte, nota, notas, quelle, anmerkung,"
    " released, updated, last updated, copyright, источник"
)
