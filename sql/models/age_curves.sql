-- The curves of Mostafa, El Mawaziny and Helmi: y = A exp(-alpha x) from day 14, and y = A exp(-alpha x) + B x^C
-- exp(-beta x), with x in months and y in deaths per month per 100,000 births.
-- grain: source, place, sex, subgroup, period, model and method
-- model: exponential or two_component
-- method: least_squares, approximation_1 or approximation_2 (the paper's procedures), or poisson
with coarse as (
    -- Thousands of towns with three bands each are told why they have no curve without being put through the fit.
    select
        source, place, sex, subgroup, period, period_start, period_end, count(deaths) > 0 as has_counts,
        sum(age_to_days - age_from_days) < max(age_to_days) - min(age_from_days) - 0.001 as has_gaps,
        case
            when age_in_months(max(age_to_days)) <= 3 then 'too few bands: none past the third month'
            when count(deaths) > 0 and not coalesce(max(births) > 0, false) then 'no births'
            else 'too few bands'
        end as status
    from rates.bands
    join staging.banded_sources using (source)
    where not allows_curves
    group by source, place, sex, subgroup, period, period_start, period_end
    having count(*) > 1
)
select * from staging.fitted_curves
union all
select
    source, place, sex, subgroup, period, period_start, period_end, model, method,
    null, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null,
    status, bands_flag(has_counts, has_gaps)
from coarse
cross join (
    values
        ('exponential', 'least_squares'), ('two_component', 'approximation_1'), ('two_component', 'approximation_2'),
        ('exponential', 'poisson'), ('two_component', 'poisson')
) as five (model, method)
