-- The early mortality that a population's later mortality implies, by the log-quadratic model of Guillot and others
-- (2022). It is an estimate with limits, and never replaces the registered rate.
-- grain: source, place, sex and period
-- model: B for sub-Saharan Africa and South Asia; otherwise A
-- enmr: the early neonatal rate as registered, with deaths of unknown age shared out
-- nmr: the neonatal rate, likewise
-- imr: the infant rate as registered
-- u5mr: the under-five rate as registered
-- status: ok, or why there is no estimate
select
    source, place, sex, 'all' as subgroup, period, period_start, period_end, method, model, enmr, nmr, imr, u5mr, births,
    k, k_ages, k_neonatal, fitted_enmr, fitted_nmr, anchor, expected_enmr, expected_enmr_low, expected_enmr_high,
    expected_nmr, expected_nmr_low, expected_nmr_high, expected_imr, expected_imr_low, expected_imr_high, expected_u5mr,
    low_share, lowest_share, p_value,
    case
        when is_thin then 'too thin: fewer than 10 deaths after the first month'
        when expected_imr is null then 'the later mortality is outside the model''s range'
        else 'ok'
    end as status,
    nullif(concat_ws(
        '; ',
        case when expected_u5mr > case model when 'A' then 150 else 330 end
            then 'extrapolated: under-five mortality is above the range that the model rests on' end,
        case when later_deaths < 20 and not is_thin then 'unreliable: fewer than 20 deaths after the first month' end,
        case when k is null and k_ages is not null then 'no shape of the model matches the age pattern' end,
        case when expected_imr is not null and expected_imr_low is null
            then 'no limits: they lie outside the model''s range' end,
        case when anchor = 'birth to 5 years' then 'the under-five rate is only split by age, and not checked' end
    ), '') as flag
from staging.log_quadratic_inputs
left join staging.log_quadratic_fits using (source, place, sex, period)
