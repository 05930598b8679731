-- A lender's births under the borrower's name, where that has none of its own: for its places and subgroups, from the
-- year before its first deaths to the year of its last. The parent places of the two go with them.
-- grain: source, place, sex, subgroup and period
-- stored: per source
-- births_from: the source that has the births
with endings as (select * from (values (''), (': totals')) as two (ending)),
lenders as (
    select source || own.ending as source, births_from || its.ending as births_from
    from core.borrowings
    cross join endings as own
    cross join endings as its
),
died as (
    select source, place, subgroup, period_start, period_end from staging.all_deaths
    union all
    select source, place, 'all', period_start, period_end from staging.record_reach
    union all
    select source, place, subgroup, period_start, period_end from staging.all_stillbirths
),
of_borrowers as (select * from died where source in (select source from lenders)),
spans as (
    select source, place, year(min(period_start)) - 1 as first_year, year(max(period_end)) as last_year
    from of_borrowers
    group by source, place
),
subgroups as (
    select source, subgroup from of_borrowers
    union
    select source, 'all' from of_borrowers
),
offered as (
    select
        lenders.source, lent.place, sex, lent.subgroup, period, period_start, period_end, births,
        join_flags('borrowed from ' || births_from, 'births ' || flag) as flag, births_from, left(period, 4) as in_year
    from lenders
    join staging.own_births as lent on lent.source = births_from
    join spans on spans.source = lenders.source and spans.place = lent.place
    join subgroups on subgroups.source = lenders.source and subgroups.subgroup = lent.subgroup
    where year(period_start) >= first_year and year(period_end) <= last_year
),
own as (select distinct source, place, left(period, 4) as in_year, true as has_own from staging.own_births),
wanted as (
    select *, min(births_from) over (partition by source, place, in_year) as first_lender
    from offered
    left join own using (source, place, in_year)
    where has_own is null
)
select source, place, sex, subgroup, period, period_start, period_end, births, flag, births_from
from wanted
where births_from = first_lender
