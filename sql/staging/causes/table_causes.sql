-- Tables' deaths by cause, each with the deaths that are in none of its parts, so that those add up.
-- grain: source, place, sex, subgroup, period, indicator and cause
-- stored: per source
-- codes: its ICD-10 codes; null where it has none, or they are of an earlier revision
-- parent: the narrowest cause that holds it
-- own_deaths: its deaths less those of its parts. Weighted counts are rounded, so it may be just under zero
-- is_subtotal: true where it has parts
-- is_detail: true where it is part of a cause that cannot be told; its own deaths are then zero
-- is_tangled: true where the causes overlap in ways that cannot be undone
with cells as (
    select
        totals.*, codes, is_numeric, is_chapter, cast(right(period, 4) as integer) as last_year,
        for_indicator(indicator, early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths)
            as all_deaths
    from staging.cause_totals as totals
    join staging.cause_labels using (source, cause)
    left join rates.counts using (source, place, sex, subgroup, period)
),
-- ICD-10 came into use in 1994, and in Brazil in 1996. Earlier codes may look like its own, but have no P, Q or R.
coded as (
    select
        source, place, sex, subgroup, period, indicator, cause, deaths, has_hidden, flag, all_deaths,
        case
            when is_chapter and last_year < 1996 then null
            when (last_year < 1994 or is_chapter or bool_or(is_numeric) over same_year)
                and not bool_or(coalesce(left(codes, 1) in ('P', 'Q', 'R'), false)) over same_year then null
            when bool_or(is_numeric) over same_year and regexp_matches(codes, '^(E[89]|V)') then null
            else codes
        end as codes,
        count(*) over same_table as causes,
        coalesce(is_rounding(sum(deaths) over same_table - all_deaths, all_deaths, count(*) over same_table), false)
            as is_flat
    from cells
    window
        same_year as (partition by source, place, period),
        same_table as (partition by source, place, sex, subgroup, period, indicator)
),
pairs as (
    select
        source, place, sex, subgroup, period, indicator, own.cause, own.deaths, other.cause as other_cause,
        other.deaths as other_deaths, is_inside, other_size
    from coded as own
    join staging.cause_nesting using (source, cause)
    join (
        select source, place, sex, subgroup, period, indicator, cause as other_cause, cause, deaths from coded
    ) as other using (source, place, sex, subgroup, period, indicator, other_cause)
    where not is_flat and other.deaths is not null
),
nearest as (
    select * from pairs
    where is_inside
    qualify row_number() over (
        partition by source, place, sex, subgroup, period, indicator, cause order by other_size, other_cause desc
    ) = 1
),
-- A cause with fewer deaths than its seeming parts is none of their subtotal: P07 beside P07.2 may be the rest of P07.
parts as (
    select * from nearest
    window same_parent as (partition by source, place, sex, subgroup, period, indicator, other_cause)
    qualify not exceeds(sum(deaths) over same_parent, other_deaths, count(*) over same_parent)
),
subtracted as (
    select
        coded.*, parent, coalesce(is_subtotal, false) as is_subtotal, deaths - coalesce(parts_deaths, 0) as own_deaths,
        is_crossed is not null as is_crossed,
        parent is null and starts_with(cause, '.') as is_indented
    from coded
    left join (select source, place, sex, subgroup, period, indicator, cause, other_cause as parent from parts)
        as parents
        using (source, place, sex, subgroup, period, indicator, cause)
    left join (
        select
            source, place, sex, subgroup, period, indicator, other_cause as cause, sum(deaths) as parts_deaths,
            true as is_subtotal
        from parts
        group by source, place, sex, subgroup, period, indicator, other_cause
    ) as subtotals using (source, place, sex, subgroup, period, indicator, cause)
    left join (
        select distinct source, place, sex, subgroup, period, indicator, cause, true as is_crossed
        from pairs where not is_inside and deaths > 0 and other_deaths > 0
    ) as crossed using (source, place, sex, subgroup, period, indicator, cause)
),
detailed as (
    select
        *,
        coalesce(
            (is_indented and not is_flat and not bool_and(is_indented) over same_table)
                or (codes is null and count(codes) over same_table > 0
                    and exceeds(sum(own_deaths) over same_table, all_deaths, causes)),
            false
        ) as is_detail
    from subtracted
    window same_table as (partition by source, place, sex, subgroup, period, indicator)
)
select
    source, place, sex, subgroup, period, indicator, cause, codes, parent, deaths,
    case when is_detail then 0 else own_deaths end as own_deaths, has_hidden, is_subtotal, is_detail,
    bool_or(is_crossed) over same_table
        or exceeds(sum(case when not is_detail then own_deaths end) over same_table, all_deaths, causes) as is_tangled,
    flag
from detailed
window same_table as (partition by source, place, sex, subgroup, period, indicator)
