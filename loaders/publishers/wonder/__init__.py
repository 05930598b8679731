"""CDC WONDER's exports of births, linked infant deaths, deaths and fetal deaths, under any grouping and filter."""

from __future__ import annotations

from collections import Counter, defaultdict

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.numbers import Number
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._observations import Observation, reading_of
from firstyear.loaders.publishers.wonder import footer
from firstyear.loaders.publishers.wonder.export import Line, is_wonder, read_table
from firstyear.loaders.publishers.wonder.meaning import LeftOut, Meaning
from firstyear.loaders.reading import Finding, Reading
from firstyear.warehouse.errors import InputError

NAME = "wonder"


def recognises(file: InputFile) -> bool:
    return is_wonder(file)


def read(file: InputFile, options: Options) -> Reading:
    query, variables, lines = read_table(file, options)
    meaning, skipped = Meaning(file.name, query, variables, lines), Counter[str]()
    sums = _sums(query, meaning, lines)
    observations: list[Observation] = []
    for line in lines + sums:
        try:
            observations += meaning.observations(line)
        except LeftOut as reason:
            skipped[str(reason)] += line.number is not None
    if not observations:
        problem = f"this export of {query.dataset} has no figures for infants ({'; '.join(skipped)})"
        remedy = "Export it by Infant Age Groups or for the age '< 1 year', and by year or month."
        raise InputError(file.name, problem, remedy)

    # All deaths are counted otherwise than the linked ones, which are weighted.
    source = "wonder-mortality" if query.kind == "mortality" else NAME
    reading = reading_of(file, options.where, source, observations, +skipped)
    reading.understood += [f"CDC WONDER: {query.dataset}.", *meaning.account()]
    if sums:
        reading.understood.append("Totals that are not printed were summed over the subgroups: none is suppressed.")
    elif query.hides_suppressed or query.hides_zeros:
        reading.understood.append("The export hides some rows. They are unknown, and its printed totals stand.")
    if not sums and not any(map(meaning.is_overall, lines)):
        why = "rows are or may be hidden" if meaning.variables("subgroup") else "causes overlap and are rounded"
        message = (
            f"The export has no total over {', '.join(meaning.variables('subgroup', 'cause'))}, and as {why}, their "
            "sum is not one. For overall rates, load an export with Show Totals, or one without these groupings."
        )
        reading.findings = [finding for finding in reading.findings if finding.rule != "no_all_causes"]
        reading.findings.append(Finding("no_total", "note", message))
    return reading


def _sums(query: footer.Query, meaning: Meaning, lines: list[Line]) -> list[Line]:
    """The totals over all subgroups that the export does not print, where its rows are all there."""
    # A linked file's hidden rows with no deaths still have births.
    hidden = query.hides_suppressed or (query.hides_zeros and query.is_linked) or not query.has_messages
    if hidden or not (groups := set(meaning.variables("subgroup"))):
        return []
    printed = {tuple(line.labels.items()) for line in lines}
    parts = defaultdict(list)
    for line in lines:
        if groups <= line.labels.keys():
            parts[tuple(item for item in line.labels.items() if item[0] not in groups)].append(line)

    def total(numbers: list[Number | None], flag: str | None) -> Number | None:
        known = [number.value for number in numbers if number and number.value is not None]
        return Number(sum(known), flag) if len(known) == len(numbers) else None

    sums = []
    for labels, own in parts.items():
        deaths = total(
            [line.deaths for line in own], "summed from rounded weighted counts" if query.is_linked else None
        )
        births = total([line.births for line in own], None)
        population = None if query.hides_zeros else total([line.population for line in own], None)
        if labels not in printed and (deaths or births):
            sums.append(Line(None, dict(labels), deaths, births, population))
    return sums
