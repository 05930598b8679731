-- Deaths that give no period rate, and why. Where they lack births, the loaded source that has most of those is named.
-- stored: whole
with offers as (
    select
        missing.source, missing.place, missing.subgroup, missing.period, table_of(born.source) as lender,
        count(*) over (partition by missing.source, table_of(born.source)) as years_met
    from staging.missing_rates as missing
    join staging.own_births as born using (place, subgroup, period)
    where lacks_births and sex = 'total' and table_of(born.source) <> table_of(missing.source)
),
best as (
    select * from offers
    qualify row_number() over (partition by source, place, subgroup, period order by years_met desc, lender) = 1
)
select
    source, place, 'total' as sex, subgroup, period, 'note' as severity,
    message || coalesce(
        ' The source ' || lender || ' has those births. To use them: firstyear borrow ' || shell_word(table_of(source))
        || ' --births-from ' || shell_word(lender),
        ''
    ) as message
from staging.missing_rates
left join best using (source, place, subgroup, period)
