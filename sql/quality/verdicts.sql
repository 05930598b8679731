-- Whether a source has all of a place's deaths: the gravest evidence against it, or else the checks that it passed.
-- The age pattern alone neither convicts nor clears.
-- grain: source and place
-- verdict: no fault found, doubtful, faulty, or cannot judge
-- reason: why, in a sentence
-- period: the years that a doubt concerns, and that the deaths missing are of
-- missing_deaths: the deaths that those years lack; null where it cannot be told, or there are only rates
-- missing_low: its lower limit
-- missing_high: its upper limit
-- missing_percent: the same in per cent of the deaths that there should be
-- doubts: the lines of evidence against it
with weighed as (
    select
        raised.*, count(*) over (partition by source, place) as doubts,
        bool_and(is_age_pattern) over (partition by source, place) as is_pattern_alone,
        row_number() over (partition by source, place order by position) as turn
    from staging.doubts as raised
    join staging.checks_made as made using (source, place)
    where case evidence
        -- Some complete registers have such a share, so it counts only where it is the rule and nothing else speaks.
        when 'model range' then estimates is null and 2 * raised.periods >= made.periods
        -- A misprint or two in a long series is no fault of the register.
        when 'totals' then 5 * raised.periods > made.periods
        else true
    end
),
gravest as (
    select
        source, place, verdict, period, doubts, births, missing_rate, missing_rate_low, missing_rate_high, registered_rate,
        seen || coalesce(
            case when verdict = 'faulty' then ', which leaves ' else ', which could leave ' end
            || missing_text(missing_rate, missing_rate_low, missing_rate_high, births) || ' missing'
            || case when evidence in ('fall', 'rise') then ' in ' || period || ' alone' else '' end,
            ''
        ) || case when is_pattern_alone then '; but the age pattern alone is no proof.' else '.' end as reason
    from weighed
    where turn = 1
),
passed as (
    select
        *,
        nullif(concat_ws(
            ', and ',
            'its rates are not far below those of "' || estimates || '" in ' || estimate_years,
            case when own_past then 'its early deaths never break from their own past' end,
            case when peers and estimates is null then 'its age pattern is in line with a panel''s' end,
            case when survey_deaths >= 30 then 'the survey''s ages at death and dates of birth pass their checks' end
        ), '') as checks
    from staging.checks_made
    left join (select source, true as is_modelled from staging.modelled_sources) as modelled using (source)
)
select
    source, place,
    coalesce(verdict, case when checks is null then 'cannot judge' else 'no fault found' end) as verdict,
    coalesce(reason, case
        when checks is not null
            then 'No sign of missing deaths: ' || checks
                || case when estimates is null
                    then '; but a steady loss at all ages would show only against an independent survey or estimate.'
                    else '.' end
        when is_modelled then 'These are modelled estimates, so there is no register to judge.'
        when periods = 0 then 'There is no rate for the whole population to judge.'
        when age_pattern
            then 'The share of early deaths shows no clear loss, but it alone cannot clear a register, and there is no '
                || 'long series, panel, survey or estimate to hold it against.'
        else 'The deaths are too few or not split by age, and there is no precise survey or estimate to hold them against.'
    end) as reason,
    period, missing_rate * births / 1000 as missing_deaths,
    case when missing_rate is not null then missing_rate_low * births / 1000 end as missing_low,
    case when missing_rate is not null then missing_rate_high * births / 1000 end as missing_high,
    100 * missing_rate / (missing_rate + registered_rate) as missing_percent, cast(coalesce(doubts, 0) as integer) as doubts
from passed
left join gravest using (source, place)
