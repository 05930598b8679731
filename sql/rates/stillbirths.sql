-- Stillbirth and perinatal rates under every definition that a source has. Compare only within one definition.
-- grain: source, place, sex, subgroup, period, indicator, method and definition
-- stored: per source
-- indicator: stillbirth or perinatal
-- method: conventional or published
-- definition: from what age or weight a stillbirth counts, or unstated
-- is_main: true for the row that is in rates.estimates: of a place's definitions, the one that it has for most periods
-- rate: per 1,000 live births and stillbirths
-- rate_low: the lower 95% limit: Byar's for counts, the publisher's own if published
-- rate_high: the upper limit
-- deaths: the stillbirths; for perinatal, those and the deaths under 7 days
-- denominator: the live births and the stillbirths
with counted as (
    select
        source, place, sex, subgroup, period, still.period_start, still.period_end, indicator, definition, preference,
        case when indicator = 'stillbirth' then stillbirths
            else coalesce(perinatal_deaths, stillbirths + early_deaths) end
            as deaths,
        births + coalesce(stillbirths, 0) as denominator,
        nullif(concat_ws(
            '; ', still.flag,
            case when stillbirths is null
                then 'approximate: over live births alone, as the stillbirths are not given' end,
            case when indicator = 'perinatal' and disagrees(perinatal_deaths, stillbirths + early_deaths, true)
                then 'the perinatal deaths are not the sum of the stillbirths and the deaths under 7 days' end,
            case when indicator = 'perinatal' and perinatal_deaths is null
                then join_flags(live.flag, age_flag('enmr', neonatal_days, unknown_age_deaths, infant_deaths))
                else nullif(regexp_extract(live.flag, '(^|; )(births [^;]*)', 2), '') end
        ), '') as flag
    from staging.stillbirth_counts as still
    join rates.counts as live using (source, place, sex, subgroup, period)
    cross join (values ('stillbirth'), ('perinatal')) as two (indicator)
    where births > 0
),
either_kind as (
    select
        source, place, sex, subgroup, period, period_start, period_end, indicator, 'conventional' as method, definition,
        row_number() over (partition by source, place, sex, subgroup, period, indicator order by preference) = 1
            as is_main,
        per_thousand(deaths, denominator) as rate, per_thousand(poisson_low(deaths), denominator) as rate_low,
        per_thousand(poisson_high(deaths), denominator) as rate_high, deaths, denominator,
        join_flags(join_flags(count_flag(deaths, denominator), flag), definition_flag(definition)) as flag
    from counted
    where deaths is not null
    union all
    select
        source, place, sex, subgroup, period, period_start, period_end, indicator, 'published',
        coalesce(nullif(regexp_extract(flag, 'definition: ([^;]*)', 1), ''), 'unstated'), true, rate, rate_low,
        rate_high, null, null, flag
    from core.published_rates
    where is_of_total_births(indicator) and rate is not null and sex <> 'unknown'
),
in_turn as (
    select
        *,
        lag(definition) over (
            partition by source, place, sex, subgroup, indicator, method, is_main, length(period)
            order by period, definition
        ) as earlier_definition
    from either_kind
)
select
    source, place, sex, subgroup, period, period_start, period_end, indicator, method, definition, is_main, rate,
    rate_low, rate_high, deaths, denominator,
    join_flags(
        case when is_main and earlier_definition <> definition
            then 'break in series: the definition changed from ' || earlier_definition || ' to ' || definition end,
        flag
    ) as flag
from in_turn
