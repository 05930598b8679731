-- Every reason to doubt that a source has all of a place's deaths.
-- grain: source, place and line of evidence
-- evidence: the line of evidence
-- position: its order of gravity
-- verdict: faulty or doubtful. The age pattern alone convicts nobody
-- is_age_pattern: whether it rests only on how deaths are spread over the first year
-- seen: what was seen, as the start of a sentence
with weights as (
    select * from (
        values
            ('impossible', 1, 'faulty', 'There are more deaths than births'),
            ('error', 2, 'faulty', 'The file has an error that makes its rates unsafe'),
            ('level', 3, 'faulty', 'The infant rate lies outside anything on record, as a wrong unit would put it'),
            ('estimates', 4, 'faulty', null), ('fall', 5, 'faulty', null), ('rise', 6, 'doubtful', null),
            ('panel', 7, 'doubtful', null), ('model', 8, 'doubtful', null), ('model range', 9, 'doubtful', null),
            ('first day', 10, 'doubtful', 'The first day has far too small a share of the first week''s deaths'),
            ('early', 11, 'doubtful', 'The first weeks have far too small a share of the infant deaths'),
            ('late', 12, 'doubtful', 'Too few of the infant deaths come after the first month'),
            ('smallest', 13, 'doubtful', 'The smallest babies are too few'),
            ('jump', 14, 'doubtful', 'The infant rate jumps by more than chance explains'),
            ('misreported', 15, 'doubtful', 'Ages at death are rounded, or births misdated, enough to shift the rates'),
            ('surveys', 16, 'doubtful', 'It disagrees with another survey of the place by more than chance'),
            ('totals', 17, 'doubtful', 'Totals disagree with their parts')
    ) as listed (evidence, position, verdict, wording)
),
findings as (
    select
        source, place, period,
        case
            when rule = 'more_deaths_than_births' then 'impossible'
            when severity = 'error' then 'error'
            when rule = 'implausible_level' then 'level'
            when rule = 'few_first_day_deaths' then 'first day'
            when rule = 'few_early_deaths' then 'early'
            when rule = 'few_late_deaths' then 'late'
            when rule = 'few_smallest_babies' then 'smallest'
            when rule = 'rate_jump' then 'jump'
            when rule like 'heaping%' or rule = 'birth_displacement' then 'misreported'
            when rule = 'surveys_disagree' then 'surveys'
            when rule in ('subtotal_mismatch', 'total_mismatch') then 'totals'
        end as evidence
    from quality.finding_details
    where severity = 'error' or (severity = 'warning' and subgroup = 'all')
),
-- Totals matter only where they give a rate. An error in a whole file is one of each of its places.
placed as (
    select source, place, period, evidence from findings where place is not null and evidence <> 'totals'
    union all
    select findings.source, findings.place, findings.period, evidence
    from findings
    join (select distinct source, place, period from staging.place_series) as rated
        on rated.source = findings.source and rated.place = findings.place
            and rated.period in (findings.period, left(findings.period, 4))
    where evidence = 'totals'
    union all
    select source, places.place, period, evidence
    from findings
    join core.places using (source)
    where findings.place is null and evidence = 'error'
),
gathered as (
    select source, place, evidence, span_of_periods(period) as years, count(distinct left(period, 4)) as periods
    from placed
    group by source, place, evidence
),
either_kind as (
    select * from staging.measured_doubts
    union all
    select source, place, evidence, years, periods, null, null, null, null, null, null from gathered
)
select
    source, place, evidence, position, verdict, period, periods,
    evidence in ('panel', 'model', 'model range', 'first day', 'early', 'late') as is_age_pattern,
    coalesce(seen, wording || coalesce(', ' || periods_text(periods, period), '')) as seen, births, registered_rate,
    missing_rate, missing_rate_low, missing_rate_high
from either_kind
join weights using (evidence)
