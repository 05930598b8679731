-- Bourgeois-Pichat's split of infant mortality into endogenous (present at birth) and exogenous (acquired) parts.
-- grain: source, place, sex, subgroup, period and method
-- method: quarter_rule (exogenous is 1.25 times the deaths after the first month), log_cubed (endogenous is the
--     intercept of cumulative deaths on the cube of ln(days + 1)) or curve (the integrals of the two fitted terms)
-- endogenous_rate: endogenous deaths per 1,000 live births
-- exogenous_rate: exogenous deaths per 1,000 live births
-- endogenous_percent: the endogenous part as a percentage of the two
-- status: ok, or why the method does not apply
with series as (
    select
        source, place, sex, subgroup, period, period_start, period_end,
        max(cumulative_rate) filter (where age_to_days = 365) as infant_rate,
        min(cumulative_rate) filter (where age_to_days between 28 and 31) as first_month_rate,
        count(cumulative_rate) filter (where age_to_days >= 28) as later_points,
        regr_intercept(case when age_to_days >= 28 then cumulative_rate end, power(ln(age_to_days + 1), 3)) as intercept
    from rates.bands
    join staging.banded_sources using (source)
    group by source, place, sex, subgroup, period, period_start, period_end
    having count(rate) > 1
),
curves as (
    select
        source, place, sex, subgroup, period,
        sum(first_component_rate) as first_term, sum(second_component_rate) as second_term,
        -- The second term stands for acquired causes only if it starts from nothing, and is the later of the two.
        min(c) as c, bool_and((c + 1) * alpha > beta) as second_is_later
    from models.age_curve_bands
    join staging.fitted_curves using (source, place, sex, subgroup, period, model, method)
    where method in ('approximation_2', 'poisson') and model = 'two_component'
    group by source, place, sex, subgroup, period, method
    qualify row_number() over (partition by source, place, sex, subgroup, period order by method) = 1
),
parts as (
    select
        source, place, sex, subgroup, period, period_start, period_end, method, infant_rate,
        case method
            when 'quarter_rule' then infant_rate - 1.25 * (infant_rate - first_month_rate)
            when 'log_cubed' then case when later_points >= 3 then intercept end
            when 'curve' then first_term
        end as endogenous,
        case when method = 'curve' then first_term + second_term else infant_rate end as both_parts,
        c, second_is_later
    from series
    left join curves using (source, place, sex, subgroup, period)
    cross join (values ('quarter_rule'), ('log_cubed'), ('curve')) as three (method)
),
judged as (
    select
        *,
        case
            when infant_rate is null then 'the bands do not fill the first year'
            when infant_rate = 0 then 'no deaths'
            when endogenous is null and method = 'curve' then 'no two-component curve could be fitted'
            when endogenous is null then 'too few bands'
            when method = 'curve' and c <= 0
                then 'does not apply: C is not positive (' || hundredths_text(c) || '), so both terms peak at birth'
            when method = 'curve' and not second_is_later
                then 'does not apply: the second term comes at younger ages than the first'
            when endogenous < -1e-9
                then 'does not apply: the endogenous part is negative (' || hundredths_text(endogenous) || ')'
            when endogenous > both_parts + 1e-9 then 'does not apply: the exogenous part is negative'
            else 'ok'
        end as status
    from parts
)
select
    source, place, sex, subgroup, period, period_start, period_end, method,
    case when status = 'ok' then greatest(0, endogenous) end as endogenous_rate,
    case when status = 'ok' then greatest(0, both_parts - endogenous) end as exogenous_rate,
    case when status = 'ok' then 100 * endogenous / both_parts end as endogenous_percent,
    status
from judged
