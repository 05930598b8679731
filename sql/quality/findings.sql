-- Every check, with repeats grouped. More than 10 findings of one rule in a source become one for each
-- place, and more than 10 places become one for the source. quality.finding_details has them all.
-- grain: finding or group of findings
-- place: the place; null for a finding on a whole file, or on many places
-- sex: the sex; null for a group that has several
-- subgroup: the subgroup; null for a group that has several
-- period: the period; for a group, the run of years that it spans
-- occurrences: the number of findings that the row stands for
with counted as (
    select
        *,
        count(*) over same_rule as of_rule,
        dense_rank() over (partition by source, rule, severity order by place)
        + dense_rank() over (partition by source, rule, severity order by place desc nulls first) - 1 as places,
        row_number() over (
            partition by source, rule, severity
            order by sex <> 'total', subgroup <> 'all', length(period), period desc, place, message
        ) as turn
    from quality.finding_details
    window same_rule as (partition by source, rule, severity)
),
grouped as (
    select
        source, rule, severity, count(*) as occurrences, count(distinct place) as places,
        only_value(place) as place, only_value(sex) as sex, only_value(subgroup) as subgroup,
        span_of_periods(period) as years, only_value(period) as period,
        min_by(message, turn) as example, min_by(concat_ws(', ', place, period), turn) as example_of
    from counted
    group by source, rule, severity, case when of_rule <= 10 then turn end, case when places <= 10 then place end
)
select
    source, place, sex, subgroup, coalesce(period, years) as period, rule, severity,
    case
        when occurrences = 1 then example
        else 'Seen ' || whole_text(occurrences) || ' times'
            || case when places > 1 then ' in ' || whole_text(places) || ' places' else '' end
            || '. For example, ' || example_of || ': ' || example
    end as message,
    occurrences
from grouped
