"""The DHS Program's recodes: births (BR), women's (IR) and children's (KR)."""

from __future__ import annotations

import re

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.loaders.surveys import countries, survey_file
from firstyear.loaders.surveys.dialect import DHS_LABELS, Dialect
from firstyear.warehouse.errors import InputError

NAME = "dhs"
ORDER = -2

DIALECT = Dialect(
    "DHS",
    variables={
        "place": ("v000",),
        "cluster": ("v021", "v001"),
        "weight": ("v005",),
        "interview_cmc": ("v008",),
        "birth_cmc": ("b3",),
        "birth_date_flag": ("b10",),
        "sex": ("b4",),
        "alive": ("b5",),
        "age_at_death_months": ("b7",),
        "reported_age_code": ("b6",),
        "mother_birth_cmc": ("v011",),
        "birth_order": ("bord",),
        "multiple_birth_order": ("b0",),
        "preceding_interval_months": ("b11",),
        "residence": ("v025", "v102"),
        "region": ("v024", "v101"),
        "education": ("v106",),
        "wealth": ("v190",),
        "birth_size": ("m18",),
    },
    missing_from={
        **{"alive": 8, "birth_date_flag": 9, "age_at_death_months": 997, "preceding_interval_months": 997},
        **{"residence": 9, "education": 8, "wealth": 8},
    },
    labels=DHS_LABELS,
    weight_scale=1e6,
    calendar_in_ethiopia="ethiopian",
)

_BIRTHS = {"b3", "b3_01", "b3_1"}
_FLAT_FILE = re.compile(r"[A-Z]{2}[BIK]R\w\wFL\.DAT", re.IGNORECASE)
_WOMENS = {"v000", "v005", "v008"}
# The recodes of other people, by the prefix of their variables.
_OTHERS = {"mv": "a men's or couples' recode", "hv": "a household or household members' recode"}


def _other_recode(names: set[str]) -> str | None:
    """A couples' recode has birth histories too, but only those of women who live with an interviewed man."""
    if "mv005" in names or not names & _BIRTHS:
        return next((kind for prefix, kind in _OTHERS.items() if {f"{prefix}000", f"{prefix}005"} & names), None)
    return None


def recognises(file: InputFile) -> bool:
    return claims(file, Options())


def claims(file: InputFile, options: Options) -> bool:
    if _FLAT_FILE.fullmatch(file.stem + file.suffix):
        return True
    names = survey_file.names(file, options)
    return len(names & _WOMENS) >= (1 if names & _BIRTHS else 2) or _other_recode(names) is not None


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.surveys import histories

    if _FLAT_FILE.fullmatch(file.stem + file.suffix):
        remedy = "Download the same recode for Stata, SPSS or SAS."
        raise InputError(file.name, "this is DHS's flat ASCII format, which does not name its variables", remedy)
    data = survey_file.open_file(file, options)
    other = _other_recode(set(data.names))
    if other or not (_BIRTHS.intersection(data.names) or options.column):
        raise InputError(
            file.name,
            f"this is {other}, which does not have the survey's birth histories"
            if other
            else "this DHS file has no birth history (no b3 or b3_01)",
            "Load the births recode (BR in the file's name) or the women's recode (IR).",
        )
    return histories.read_all(
        file, data, DIALECT, options, lambda survey: countries.from_dhs_code(survey.first_label("place") or "")
    )
