-- How each place enters the sum of its source, period by period. A place gives way to its parts, and keeps the
-- remainder that they leave. Parts that exceed their place overlap or are wrong, so there the place stands instead.
-- grain: source, measure, place and whole period
-- stored: per year
-- share: counted; overfull (counted, instead of parts that exceed it); shared out; or why it is left out of the sum
-- has_remainder: whether its parts leave some of it over; the counts are then that remainder's
with totals as (
    select
        source, measure, place, whole_period, bool_and(is_whole) as is_whole, sum(amount) as amount,
        cast(left(whole_period, 4) as integer) as first_year, cast(right(whole_period, 4) as integer) as last_year,
        sum(births) as births, sum(infant_deaths) as infant_deaths,
        case when count(early_deaths) = count(*) then sum(early_deaths) end as early_deaths,
        case when count(neonatal_deaths) = count(*) then sum(neonatal_deaths) end as neonatal_deaths,
        case when count(postneonatal_deaths) = count(*) then sum(postneonatal_deaths) end as postneonatal_deaths
    from staging.place_grains
    group by source, measure, place, whole_period
),
versions as (
    select source, place, main_place(place) as main_version from totals
    group by source, place
    having main_place(min(place)) <> min(place)  -- So that it is tried once a place, not once a row.
),
relatives as (
    select source, place, holder as relative from staging.place_holders
    union all
    select source, holder, place from staging.place_holders
),
relatives_periods as (
    select distinct relatives.source, measure, relatives.place, first_year, last_year
    from relatives
    join totals on totals.source = relatives.source and totals.place = relatives.relative
    where relatives.source in (select source from totals where last_year > first_year)
),
levels as (
    select
        source, measure, place, whole_period, role,
        sum(case when role = 'level' then amount else -amount end) over (partition by source, measure, whole_period)
            > 0.5 as upper_has_more
    from totals
    join staging.summed_places using (source, place)
    where area = '' and source in (select source from staging.summed_places where role = 'level')
),
grouped as (
    select
        source, measure, place, whole_period, amount, groups.place is not null as is_group,
        place in ('Africa', 'Asia', 'Europe', 'North America', 'South America', 'Oceania') as is_continent
    from totals
    left join staging.place_groups as groups using (source, place)
    where not is_total_place(place) and source in (select source from staging.place_groups)
),
reasons as (
    select own.source, own.measure, own.place, own.whole_period, 'longer period' as reason
    from totals as own
    join relatives_periods as other on other.source = own.source and other.measure = own.measure and other.place = own.place
    where other.first_year <= own.last_year and other.last_year >= own.first_year
        and 10000 * (other.last_year - other.first_year) + other.first_year
            < 10000 * (own.last_year - own.first_year) + own.first_year
    union all
    select own.source, own.measure, own.place, own.whole_period, 'another version'
    from totals as own
    join versions on versions.source = own.source and versions.place = own.place
    join totals as main on main.source = own.source and main.measure = own.measure
        and main.whole_period = own.whole_period and main.place = main_version
    union all
    -- Where there are only groups, the continents count, or else the largest.
    select source, measure, place, whole_period, 'unknown members'
    from grouped
    window same_cell as (partition by source, measure, whole_period)
    qualify is_group and (not bool_and(is_group) over same_cell or (not is_continent and row_number()
        over (partition by source, measure, whole_period order by is_continent desc, amount desc, place) > 1))
    union all
    select source, measure, place, whole_period, 'other level' from levels where (role = 'level') <> upper_has_more
    union all
    select whole.source, whole.measure, whole.place, whole.whole_period, 'incomplete'
    from totals as whole
    join staging.place_holders as held on held.source = whole.source and held.holder = whole.place
    join totals as part on part.source = whole.source and part.measure = whole.measure
        and part.whole_period = whole.whole_period and part.place = held.place
    where not whole.is_whole and part.is_whole
    group by whole.source, whole.measure, whole.place, whole.whole_period, whole.amount
    having sum(part.amount) > whole.amount
),
left_out as (
    select source, measure, place, whole_period, min(reason) as reason
    from reasons
    group by source, measure, place, whole_period
),
candidates as (
    select * from totals left join left_out using (source, measure, place, whole_period) where reason is null
),
depths as (
    select source, place, count(*) as depth from staging.place_holders group by source, place
),
held_parts as (
    select part.*, held.holder, whole.amount as held_amount, depth > 1 as has_several
    from candidates as part
    join staging.place_holders as held on held.source = part.source and held.place = part.place
    join depths on depths.source = part.source and depths.place = part.place
    join candidates as whole on whole.source = part.source and whole.measure = part.measure
        and whole.whole_period = part.whole_period and whole.place = held.holder
),
-- A part belongs to the nearest holder that has a count.
parts as (
    select * from held_parts where not has_several
    union all
    select held_parts.* from held_parts
    left join depths on depths.source = held_parts.source and depths.place = holder
    where has_several
    qualify row_number() over (
        partition by held_parts.source, measure, whole_period, held_parts.place
        order by coalesce(depth, 0) desc, held_amount, holder
    ) = 1
),
part_sums as (
    select
        source, measure, holder as place, whole_period, sum(births) as their_births, sum(infant_deaths) as their_deaths,
        case when count(early_deaths) = count(*) then sum(early_deaths) end as their_early,
        case when count(neonatal_deaths) = count(*) then sum(neonatal_deaths) end as their_neonatal,
        case when count(postneonatal_deaths) = count(*) then sum(postneonatal_deaths) end as their_postneonatal
    from parts
    group by source, measure, holder, whole_period
),
balances as (
    select
        source, measure, place, whole_period,
        coalesce(their_births > 1.001 * births + 0.5, false)
            or coalesce(their_deaths > 1.001 * infant_deaths + 0.5, false) as is_overfull,
        case when births < their_births then 0 else births - their_births end as births,
        case when infant_deaths < their_deaths then 0 else infant_deaths - their_deaths end as infant_deaths,
        case when early_deaths >= their_early then early_deaths - their_early end as early_deaths,
        case when neonatal_deaths >= their_neonatal then neonatal_deaths - their_neonatal end as neonatal_deaths,
        case when postneonatal_deaths >= their_postneonatal
            then postneonatal_deaths - their_postneonatal end as postneonatal_deaths
    from candidates
    join part_sums using (source, measure, place, whole_period)
),
closed as (
    select source, measure, place, whole_period from balances where is_overfull
    union all
    select source, measure, place, whole_period from left_out where reason = 'other level'
),
inside_closed as (
    select distinct closed.source, measure, held.place, whole_period, 'counted in its holder' as enclosure
    from closed
    join staging.place_holders as held on held.source = closed.source and held.holder = closed.place
),
shares as (
    select
        source, measure, place, whole_period,
        coalesce(reason, enclosure,
            case when is_overfull then 'overfull' when not is_overfull then 'shared out' else 'counted' end) as share,
        balances.births, balances.early_deaths, balances.neonatal_deaths, balances.postneonatal_deaths,
        balances.infant_deaths
    from totals
    left join left_out using (source, measure, place, whole_period)
    left join inside_closed using (source, measure, place, whole_period)
    left join balances using (source, measure, place, whole_period)
)
select *, share = 'shared out' and coalesce(births, 0) + coalesce(infant_deaths, 0) >= 0.5 as has_remainder from shares
