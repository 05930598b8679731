-- The log-quadratic model, wherever there are later deaths enough for it.
-- grain: source, place, sex and period
-- stored: per source
-- k: the shape that matches the first week and the first year, or else the two ages of k_ages. In model A it rises as
--     early deaths grow fewer, and in model B it falls. Null outside -2.5 to 4
-- k_ages: the two ages that k matches
-- k_neonatal: the shape that matches the first month and the first year
-- fitted_enmr: the early neonatal rate on the curve of shape k
-- fitted_nmr: the neonatal rate on that curve
-- anchor: the stretch of age whose mortality the expected rates are predicted from
-- expected_enmr: the early neonatal rate that this implies at the usual shape. An estimate, not a correction
-- expected_enmr_low: its lower 95% limit
-- expected_enmr_high: its upper limit
-- expected_nmr: the neonatal rate that it implies
-- expected_nmr_low: its lower 95% limit
-- expected_nmr_high: its upper limit
-- expected_imr: the infant rate that it implies
-- expected_imr_low: its lower 95% limit, from the range of shapes and, under 500 later deaths, their chance
-- expected_imr_high: its upper limit
-- expected_u5mr: the under-five rate that it implies
-- low_share: the share of infant deaths in the first week, or else month, that one population in 40 falls below
-- lowest_share: the lowest such share that any population has shown at this infant rate
-- p_value: the chance of so few early deaths among the infant deaths, were their share low_share; null without counts
with fitted as (
    select
        source, place, sex, period,
        expect_log_quadratic({
            'model': model, 'sex': sex, 'enmr': enmr, 'nmr': nmr, 'imr': imr, 'u5mr': u5mr,
            'infant_deaths': case when method <> 'survey' then sample_size end, 'later_deaths': later_deaths,
            'usual_k': usual_k, 'few_early_k': few_early_k, 'many_early_k': many_early_k,
            'fewest_early_k': fewest_early_k
        }) as fit
    from staging.log_quadratic_inputs
    where not is_thin
)
select
    source, place, sex, period, fit.k, fit.k_ages, fit.k_neonatal, fit.fitted_enmr, fit.fitted_nmr, fit.anchor,
    fit.expected_enmr, fit.expected_enmr_low, fit.expected_enmr_high, fit.expected_nmr, fit.expected_nmr_low,
    fit.expected_nmr_high, fit.expected_imr, fit.expected_imr_low, fit.expected_imr_high, fit.expected_u5mr,
    fit.low_share, fit.lowest_share, fit.p_value
from fitted
