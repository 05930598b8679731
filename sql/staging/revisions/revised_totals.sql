-- What each load has made of the counts that were there before it, wherever the two can be compared.
-- grain: load, measure, place and period
-- old_amount: the count that changed most, before
-- new_amount: that count, after
-- old_sum: all the counts compared, before. Subtotals are in it beside their parts, so only its ratio has a meaning
-- new_sum: the same, after
with tables_before_records as (
    select
        source, place, period, period_start, period_end, by_load, max(deaths) as deaths
    from staging.loaded_deaths
    where not sparse and by_load is not null and not month_unknown
    group by source, place, period, period_start, period_end, by_load
),
compared as (
    select source, place, measure, period, by_load, old_amount, new_amount
    from core.replaced_cells
    where not month_unknown
    union all
    select source, place, measure, period, by_load, old_amount, new_amount from staging.cell_fates where fate = 'compared'
    union all
    select source, place, 'deaths', period, by_load, old_amount, new_amount from staging.overruled_records
    union all
    select
        stated.source, stated.place, 'deaths', stated.period, stated.by_load, stated.deaths,
        coalesce(sum(record.deaths), 0)
    from tables_before_records as stated
    left join staging.loaded_deaths as record
        on record.load_id = stated.by_load and record.place = stated.place and record.subgroup = 'all'
            and record.period_start >= stated.period_start and record.period_end <= stated.period_end
    group by stated.source, stated.place, stated.period, stated.by_load, stated.deaths
),
ranked as (
    select
        *, sum(old_amount) over same_period as old_sum, sum(new_amount) over same_period as new_sum,
        row_number() over (
            partition by source, place, measure, period, by_load
            order by abs(new_amount - old_amount) desc, old_amount desc, new_amount
        ) as turn
    from compared
    where old_amount is not null and new_amount is not null
    window same_period as (partition by source, place, measure, period, by_load)
)
select source, place, measure, period, by_load, old_amount, new_amount, old_sum, new_sum from ranked where turn = 1
