-- Reference lines fitted to a loaded series, as in `from quality.ratio_lines('ons', 'England and Wales', 1921, 1963)`.
-- parameters: of_source, of_place, first_year, last_year
select
    regr_intercept(enmr / nmr, ln(imr)) as early_intercept, regr_slope(enmr / nmr, ln(imr)) as early_slope,
    regr_intercept(nmr / imr, ln(imr)) as neonatal_intercept, regr_slope(nmr / imr, ln(imr)) as neonatal_slope,
    min(imr) as lowest_imr, max(imr) as highest_imr,
    regr_r2(enmr / nmr, ln(imr)) as early_r_squared, regr_r2(nmr / imr, ln(imr)) as neonatal_r_squared,
    count(*) as points
from staging.age_splits
where source = of_source and place = of_place and sex = 'total' and subgroup = 'all' and nmr > 0
    and year(period_start) between first_year and last_year
having count(distinct imr) >= 3
