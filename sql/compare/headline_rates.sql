-- The one rate that stands for a source: its published rate, unless its own counts give that by the conventional
-- formula; otherwise the first method that it allows, in the order of reference.methods.
-- grain: source, place, sex, subgroup, period and indicator
select * from staging.other_headlines
union all
select *
from staging.conventional_estimates as usual
where not is_month(period) and may_headline(source, flag) and not exists (
    select 1 from staging.other_headlines as other
    where other.source = usual.source and other.place = usual.place and other.sex = usual.sex
        and other.subgroup = usual.subgroup and other.period_start = usual.period_start
        and other.period_end = usual.period_end and other.indicator = usual.indicator
)
