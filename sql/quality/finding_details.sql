-- Every finding of the loaders and of the rules, ungrouped.
-- grain: finding
-- place: the place; null for a finding on a whole file
-- period: the period; null for a finding on all of them
select
    source, place, sex, subgroup, period, rule, severity,
    case sex when 'male' then 'Boys: ' when 'female' then 'Girls: ' else '' end
    || case when subgroup <> 'all' then subgroup || ': ' else '' end || message as message
from staging.rule_findings
union all
select source, place, 'total', 'all', period, rule, severity, message from core.load_findings
