-- Brass's estimates from children ever born and dead, with Trussell's multipliers (United Nations 1983, Manual X).
-- Each age of mother gives one date. The infant rate depends on the family far more than the under-five rate does.
-- grain: source, survey, sex of the children, subgroup, family and mother's age
-- period: the year of reference_date
-- years_before: how long before the survey or census the estimate applies
-- reference_date: the date that it applies to
-- child_age: the age in years by which the chance of dying is estimated
-- dying: the children per 1,000 who die before child_age
-- imr: the infant rate of the model life table that has that chance; null outside the tables
-- u5mr: the same table's under-five rate
-- direct_imr: the infant rate from the same survey's birth histories, for the five years that hold reference_date
-- direct_u5mr: the under-five rate from them
with parities as (
    select *, children_born / nullif(women, 0) as parity from core.parities
),
timing as (
    select
        source, survey, sex, subgroup,
        max(parity) filter (where mother_age = '15-19')
            / nullif(max(parity) filter (where mother_age = '20-24'), 0) as first_ratio,
        max(parity) filter (where mother_age = '20-24')
            / nullif(max(parity) filter (where mother_age = '25-29'), 0) as second_ratio
    from parities
    group by source, survey, sex, subgroup
),
multiplied as (
    select
        source, place, sex, subgroup, survey, family, mother_age, child_age, enumerated_on, sample_dead, flag,
        first_ratio + second_ratio is not null as has_parities, first_ratio < 1 and second_ratio < 1 as parities_rise,
        children_dead / nullif(children_born, 0) * (a + b * first_ratio + c * second_ratio) as chance,
        e + f * first_ratio + g * second_ratio as years_ago
    from parities
    join timing using (source, survey, sex, subgroup)
    join reference.trussell using (mother_age)
),
usable as (
    select
        *, case when parities_rise and years_ago > 0 and chance > 0 and chance < 1 then chance end as dying,
        case when parities_rise and years_ago > 0 then years_ago end as years_before
    from multiplied
),
levels as (
    select
        family, sex, child_age, dying as least_dying, dying_by_1, dying_by_5, lag(dying) over by_level as most_dying,
        (lag(dying_by_1) over by_level - dying_by_1) / (lag(dying) over by_level - dying) as slope_1,
        (lag(dying_by_5) over by_level - dying_by_5) / (lag(dying) over by_level - dying) as slope_5
    from reference.coale_demeny
    window by_level as (partition by family, sex, child_age order by level)
),
converted as (
    select
        usable.*, add_days(enumerated_on, cast(round(-365.25 * years_before) as integer)) as reference_date,
        dying_by_1 + slope_1 * (dying - least_dying) as q1, dying_by_5 + slope_5 * (dying - least_dying) as q5
    from usable
    left join levels
        on levels.family = usable.family and levels.sex = usable.sex and levels.child_age = usable.child_age
            and dying >= least_dying and dying < most_dying
),
direct as (
    select
        source, survey, case years_before when '0-4' then 0 when '5-9' then 1 else 2 end as block,
        max(rate) filter (where indicator = 'imr') as direct_imr,
        max(rate) filter (where indicator = 'u5mr') as direct_u5mr
    from survey.rates
    where dimension = 'total' and years_before <> '0-9' and exposed >= 250
    group by source, survey, years_before
)
select
    converted.source, place, sex, subgroup, cast(year(reference_date) as varchar) as period,
    year_start(reference_date) as period_start, year_end(reference_date) as period_end,
    converted.survey, family, mother_age, years_before, reference_date, child_age, 1000 * dying as dying,
    1000 * q1 as imr, 1000 * q5 as u5mr, direct_imr, direct_u5mr,
    nullif(
        concat_ws(
            '; ',
            case
                when not has_parities then 'no estimate: it needs the children born to women of 15-19, 20-24 and 25-29'
                when years_before is null then 'no estimate: the mean parities at 15 to 29 do not fit the method'
                when chance is null then 'no estimate: the children born or dead are not known'
                when sample_dead = 0 then 'no estimate: no child has died'
                when q5 is null then 'no estimate: beyond the model life tables'
                when sample_dead < 20 then 'unreliable: fewer than 20 deaths'
            end,
            case when mother_age = '15-19' then 'too high: young mothers'' children die more; leave out of trends' end,
            flag
        ),
        ''
    ) as flag
from converted
left join direct
    on direct.source = converted.source and direct.survey = converted.survey and block = floor(years_before / 5)
        and sex = 'total' and subgroup = 'all'
