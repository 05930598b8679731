-- Every finding of the loaders and of the rules, ungrouped.
-- grain: finding
-- place: the place; null for a finding on a whole file
-- period: the period; null for a finding on all of them
select
    source, place, sex, subgroup, period, rule, severity,
    case sex when 'male' then 'Boys: ' when 'female' then 'Girls: ' else '' end
    || case when subgroup <> 'all' then subgroup || ': ' else '' end || message as message
from staging.rule_findings
left join (select source, true as is_modelled from staging.modelled_sources) as modelled using (source)
left join (
    select distinct source, subgroup, true as is_selected from core.groups
    where dimension in ('birthweight', 'gestation', 'plurality')
) as selected using (source, subgroup)
-- A model's estimates miss no deaths, whatever their pattern. Babies of one weight do not die as a population does.
where coalesce(is_modelled, is_selected) is null
    or not (is_about_age_pattern(rule) or rule in ('low_sex_ratio', 'mortality_rises_with_age'))
union all
select source, place, 'total', 'all', period, rule, severity, message from core.load_findings
