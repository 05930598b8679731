"""The country that a survey's file names."""

from __future__ import annotations

import re

from firstyear.loaders.places.gazetteer import Place, by_code, by_name

MODEL_SURVEY = Place("DHS model survey", "unmatched")

# DHS's two-letter codes that are ISO's too, and those that are not.
_SAME_AS_ISO = (
    "AF AL AM AO AZ BD BF BJ BO BR CD CF CG CI CM CO CV EC EG ER ET GA GH GM GN GY HN HT ID JO KE KH KM LA LK LS MA ML "
    "MM MR MV MW MX MZ NG NP PE PG PH PK PY RW SD SL SN ST SZ TD TG TH TJ TL TM TN TR TT TZ UA UG UZ VN WS YE ZA ZM ZW"
)
_DHS_CODES = {code: code for code in _SAME_AS_ISO.split()} | {
    **{"BT": "BWA", "BU": "BDI", "DR": "DOM", "EK": "GNQ", "ES": "SLV", "GU": "GTM", "IA": "IND", "KK": "KAZ"},
    **{"KY": "KGZ", "LB": "LBR", "MB": "MDA", "MD": "MDG", "NC": "NIC", "NI": "NER", "NM": "NAM", "OS": "NG-ON"},
}


def from_dhs_code(v000: str) -> Place | None:
    """The place of a recode's v000, which is two letters and the recode's phase."""
    match = re.fullmatch(r"([A-Z]{2})\d?[0-9A-Z]?", v000.upper())
    if match and match[1] == "ZZ":
        return MODEL_SURVEY
    return by_code(_DHS_CODES[match[1]]) if match and match[1] in _DHS_CODES else None


def from_iso_number(number: int) -> Place | None:
    import pycountry

    country = pycountry.countries.get(numeric=f"{number:03}")
    return by_code(country.alpha_3) if country else None


def from_name(name: str) -> Place:
    return by_name(name) or by_code(name) or Place(name, "unmatched")
