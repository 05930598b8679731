"""The DHS Program's recodes: women's (IR), pregnancies (GR), births (BR) and children's (KR)."""

from __future__ import annotations

import re
from dataclasses import replace

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.files.inputs import remembered
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.loaders.surveys import countries, survey_file
from firstyear.loaders.surveys.dialect import DHS_LABELS, Dialect, variable_names
from firstyear.loaders.surveys.selection import has_parities, present
from firstyear.warehouse.errors import InputError

NAME = "dhs"
ORDER = -2

DIALECT = Dialect(
    "DHS",
    variables=variable_names("DHS"),
    missing_from={
        **{"alive": 8, "birth_date_flag": 9, "age_at_death_months": 997, "preceding_interval_months": 997},
        **{"residence": 9, "education": 8, "wealth": 8},
        **{"last_loss_cmc": 9997, "earlier_loss_cmc": 9997, "months_since_last_outcome": 997, "pregnancy_months": 97},
    },
    labels=DHS_LABELS,
    weight_scale=1e6,
    calendar_in_ethiopia="ethiopian",
)

_PREGNANCIES = replace(DIALECT, variables={**DIALECT.variables, **variable_names("DHS pregnancies")})

_BIRTHS = {"b3", "b3_01", "b3_1"}
_OUTCOMES = {"p32", "p32_01"}
_CHILDRENS = {"bidx", "bord", "b4", "b5", "midx", "hidx", "hwidx", "mmidx"}  # In one row a child, or a sibling.
_WOMENS = {"v000", "v005", "v008"}
# The recodes of other people, by the prefix of their variables.
_OTHERS = {"mv": "a men's or couples' recode", "hv": "a household or household members' recode"}
# The recodes with birth histories, the fullest first, and then the other files that a survey's download can hold.
_HISTORIES = ("IR", "GR", "BR", "KR", "NR")
_RECODES = (*_HISTORIES, "HR", "PR", "MR", "CR", "AR", "WI", "HW", "FW", "GE", "GC", "SR", "SQ", "OB", "OD", "VA", "XP")
_FILE_NAME = re.compile(rf"([A-Z]{{2}})({'|'.join(_RECODES)})(\d)([0-9A-Z])(FL|DT|SV|SD)?")


def recognises(file: InputFile) -> bool:
    return claims(file, Options())


def claims(file: InputFile, options: Options) -> bool:
    if _survey_of(file) and (file.suffix == ".dat" or _fullest(file, options)):
        return True
    names = survey_file.names(file, options)
    if _other_recode(names) or len(names & _WOMENS) >= (1 if names & (_BIRTHS | _OUTCOMES) else 2):
        return True
    return "caseid" in names and (names >= {"b3", "b5"} or "vcal_1" in names)


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.surveys import readings

    names, fullest = survey_file.names(file, options), _fullest(file, options)
    if fullest not in (None, file) and (file.within or not _has_history(file, options)):
        return []
    if file.suffix == ".dat" and _survey_of(file) and not names & _WOMENS:
        remedy = "Load the whole zip that it came in, or download the same recode for Stata, SPSS or SAS."
        raise InputError(file.name, "this is DHS's flat ASCII format, and its dictionary (.DCT) is not there", remedy)
    data = survey_file.open_file(file, options)
    other, is_of_women = _other_recode(names), has_parities(DIALECT, names) and not names & _CHILDRENS
    if other or not (_has_history(file, options) or is_of_women or options.column):
        raise InputError(
            file.name,
            f"this is {other}, which does not have the survey's birth histories"
            if other
            else "this DHS file has no birth history (no b3 or b3_01)",
            "Load the births recode (BR in the file's name) or the women's recode (IR).",
        )
    partners = [each for each in _same_survey(file, options) if fullest is file and _has_women_only(each, options)]
    return readings.read_all(
        file,
        data,
        _PREGNANCIES if names & _OUTCOMES and not names & _BIRTHS else DIALECT,
        options,
        lambda survey: countries.from_dhs_code(survey.first_label("place") or ""),
        partners,
    )


def _other_recode(names: set[str]) -> str | None:
    """A couples' recode has birth histories too, but only those of women who live with an interviewed man."""
    if "mv005" in names or not names & _BIRTHS:
        return next((kind for prefix, kind in _OTHERS.items() if {f"{prefix}000", f"{prefix}005"} & names), None)
    return None


def _has_history(file: InputFile, options: Options) -> bool:
    names = survey_file.names(file, options)
    return bool(names & (_BIRTHS | _OUTCOMES)) and not _other_recode(names)


def _has_women_only(file: InputFile, options: Options) -> bool:
    names = survey_file.names(file, options)
    is_of_others = names & _CHILDRENS or _other_recode(names)
    is_identified = bool(present(DIALECT, "mother", names))
    return is_identified and bool(names & {*_WOMENS, "vcal_1"}) and not is_of_others and not _has_history(file, options)


@remembered
def _survey_of(file: InputFile) -> tuple[str, str, int] | None:
    """From a name such as KEBR72FL: the country, the phase, and which of its surveys the version's letter is of."""
    match = _FILE_NAME.fullmatch(file.stem.upper())
    return (match[1], match[3], sum(match[4] >= first for first in "AHR")) if match else None


@remembered
def _same_survey(file: InputFile, options: Options) -> list[InputFile]:
    """The other files with the survey's name. A file with no such name belongs to the only history, if there is one."""
    others, survey = [each for each in file.siblings if not each.is_companion], _survey_of(file)
    histories = (each for each in (file, *others) if _has_history(each, options))
    if first := next(histories, None):
        only = _survey_of(first)
        if survey in (None, only) and all(only and _survey_of(each) == only for each in histories):
            return [each for each in others if _survey_of(each) in (None, only)]
    return [each for each in others if _survey_of(each) == survey] if survey else []


def _fullest(file: InputFile, options: Options) -> InputFile | None:
    """Of the survey's files that have birth histories, the one with the most else, in its latest version."""

    def rank(each: InputFile) -> tuple[int, bool, str, str]:
        recode = each.stem.upper()[2:4]
        order = _HISTORIES.index(recode) if recode in _HISTORIES else len(_HISTORIES)
        return -order, bool(tabular.package(each)), each.stem.upper()[5:6], each.name

    return max(
        (each for each in (file, *_same_survey(file, options)) if _has_history(each, options)), key=rank, default=None
    )
