select
    model, method, a, alpha, b, c, beta, a_se, alpha_se, b_se, c_se, beta_se, hump_months, monthly_fall_percent,
    chi_square, chi_square_two_neonatal, chi_square_monthly, degrees_of_freedom, p_value, aic, is_better_shape, status,
    flag
from staging.curve_shapes
where source = $source and place = $place and sex = $sex and subgroup = $subgroup and period = $period
order by model, method
