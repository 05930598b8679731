"""Labels in one spelling, and the words for totals, unknowns and the sexes in the main languages."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("\u200b\ufeff\xad") | {"’": "'"})


def fold(label: str) -> str:
    """Lower case with no accents, plain dashes and single spaces."""
    if not label.isascii():
        label = re.sub("[¹²³⁰⁴-⁹]+", "", label).translate(_DASHES)
        label = "".join(sign for sign in unicodedata.normalize("NFKD", label) if not unicodedata.combining(sign))
    return " ".join(label.casefold().split())


def plain(label: str) -> str:
    """`fold`, with nothing but words and numbers left."""
    return " ".join(re.findall(r"[^\W_]+", fold(label)))


def first_few(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def phrases(listing: str) -> frozenset[str]:
    """The `plain` form of each entry in a list with commas."""
    return frozenset(map(plain, listing.split(",")))


TOTAL = phrases(
    "total, totals, all, grand total, sub total, subtotal, overall, sum, tot, totale, totaal, totalt, totales,"
    " todos, todas, total general, total geral, ensemble, tous, toutes, insgesamt, gesamt, zusammen, summe, всего,"
    " итого, 合计, 总计"
)
UNKNOWN = phrases(
    "unknown, unk, not known, not stated, unstated, not specified, unspecified, not reported, not recorded,"
    " unknown or not stated, unknown not stated, not stated or unknown, not stated unknown, unknown or unspecified,"
    " undetermined, indeterminate, ignorado, ignorada, ign, desconocido, desconocida, desconhecido, desconhecida,"
    " no especificado, no especificada, sin especificar, indeterminado, nao informado, inconnu, inconnue,"
    " non declare, indetermine, unbekannt, ohne angabe, sconosciuto, non indicato, onbekend, неизвестно"
)
_SEXES = {
    "male": phrases(
        "male, males, boy, boys, men, masculino, masculin, masc, hombre, hombres, varon, varones, homem, homens,"
        " meninos, homme, hommes, garcon, garcons, mannlich, maennlich, jungen, knaben, maschi, maschio, maschile,"
        " jongens, мальчики, мужской, 男"
    ),
    "female": phrases(
        "female, females, girl, girls, women, femenino, feminino, feminin, fem, mujer, mujeres, ninas, mulher,"
        " mulheres, meninas, femme, femmes, fille, filles, weiblich, madchen, femmine, femmina, femminile, meisjes,"
        " девочки, женский, 女"
    ),
    "total": TOTAL
    | phrases(
        "both, both sexes, all sexes, persons, all persons, btsx, ambos, ambos sexos, ambos os sexos, deux sexes,"
        " les deux sexes, beide geschlechter, оба пола"
    ),
    "unknown": UNKNOWN,
}
SEXES = {word: sex for sex, words in _SEXES.items() for word in words}
_OVER_EVERYTHING = re.compile(
    r"(grand |sub ?)?total .*|.* (sub ?)?total|average|mean"
    r"|(all|tod[oa]s l?[oa]s|toutes?|tous|alle)( les)? (\w+ )?"
    r"(years|months|periods|places|areas|regions|countries|states|provinces|districts|counties|groups"
    r"|municipalities|causes?|causas|ursachen|anos|meses|annees|jahre|cohorts|births|ages|races|origins|ethnicities"
    r"|mothers|weights|birthweights|quintiles|levels|edades|idades)"
)


def is_total(label: str) -> bool:
    """Whether it is a label like `Total`, `North, total` or `All causes`."""
    name = plain(label)
    return name in TOTAL or bool(_OVER_EVERYTHING.fullmatch(name))
