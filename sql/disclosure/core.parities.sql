-- survey.indirect is built again from these. Places, sexes and subgroups can add up to a total that is shown, so one
-- small count withholds that age of mother throughout the census or survey. The women and the children born, which
-- date every age's estimate, stay unless they are few themselves.
with checked as (
    select
        *,
        bool_or(is_small(sample_dead) or is_small(children_born - children_dead)) over same_age as has_few_deaths,
        bool_or(is_small(children_born) or is_small(women)) over same_age as has_few_births
    from core.parities
    window same_age as (partition by source, enumerated_on, mother_age)
)
select * exclude (has_few_deaths, has_few_births) replace (
    case when not has_few_deaths then children_dead end as children_dead,
    case when not has_few_deaths then sample_dead end as sample_dead
)
from checked
where not has_few_births
