-- The rows of models.age_curves that went through the fit.
-- grain: source, place, sex, subgroup, period, model and method
-- stored: per year
-- model: exponential or two_component
-- method: least_squares, approximation_1 or approximation_2 (the paper's procedures), or poisson
-- a: A, the first term at birth
-- alpha: the first term's rate of fall, per month
-- b: B, the second term's scale
-- c: C, the second term's power of age
-- beta: the second term's rate of fall, per month
-- a_se: the standard error of a, by Poisson likelihood
-- alpha_se: the standard error of alpha
-- b_se: the standard error of b
-- c_se: the standard error of c
-- beta_se: the standard error of beta
-- first_month: the age in months from which the curve was fitted
-- chi_square: Pearson's statistic over the fitted bands
-- chi_square_two_neonatal: the same with the first month as two bands, cut at 7 days
-- chi_square_monthly: the same with the first month as one band
-- degrees_of_freedom: the fitted bands less the parameters
-- p_value: the chance of a chi_square as large, were the curve true
-- aic: the deviance plus twice the parameters; each band under 14 days costs the exponential one parameter
-- is_better_shape: for the Poisson fits, whether this model has the lower aic; null unless both converged
-- status: ok, or why there is no fit
with series as (
    select
        source, place, sex, subgroup, period, period_start, period_end, count(deaths) > 0 as has_counts,
        sum(deaths) as all_deaths,
        sum(age_to_days - age_from_days) < max(age_to_days) - min(age_from_days) - 0.001 as has_gaps,
        list({
            'from_months': from_months, 'to_months': to_months,
            'deaths': coalesce(deaths, 100 * rate), 'births': case when deaths is null then 100000 else births end
        }) as bands
    from staging.bands_in_months
    where allows_curves
    group by source, place, sex, subgroup, period, period_start, period_end
),
fits as (
    select source, place, sex, subgroup, period, period_start, period_end, has_counts, all_deaths, has_gaps,
        unnest(fit_age_curves(bands)) as fit from series
)
select
    source, place, sex, subgroup, period, period_start, period_end, fit.model, fit.method,
    fit.a, fit.alpha, fit.b, fit.c, fit.beta, fit.a_se, fit.alpha_se, fit.b_se, fit.c_se, fit.beta_se, fit.first_month,
    fit.chi_square, fit.chi_square_two_neonatal, fit.chi_square_monthly,
    case when fit.status = 'ok' then fit.degrees_of_freedom end as degrees_of_freedom, fit.p_value, fit.aic,
    case when count(fit.aic) over same_series = 2 then fit.aic = min(fit.aic) over same_series end as is_better_shape,
    fit.status,
    nullif(
        concat_ws(
            '; ', bands_flag(has_counts, has_gaps),
            case
                when fit.b_se is not null and all_deaths < 2000
                    then 'under 2,000 deaths: the two-component curve''s standard errors are too small'
                when fit.b_se is not null and fit.c <= 0
                    then 'both terms peak at birth: the standard errors of A and alpha may be too small'
                when fit.a_se is not null and fit.p_value < 0.001
                    then 'the deaths depart from the curve beyond chance: its standard errors are too small'
            end
        ),
        ''
    ) as flag
from fits
window same_series as (partition by source, place, sex, subgroup, period)
