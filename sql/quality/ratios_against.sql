-- quality.ratios against the lines of a loaded series, as in
-- `from quality.ratios_against('ons', 'England and Wales', 1921, 1963)`. A null source gives the default lines.
-- parameters: of_source, of_place, first_year, last_year
with lines as (
    select * from reference.ratio_lines where of_source is null
    union all
    select early_intercept, early_slope, neonatal_intercept, neonatal_slope, lowest_imr, highest_imr
    from quality.ratio_lines(of_source, of_place, first_year, last_year)
)
select
    source, place, sex, subgroup, period, period_start, period_end, method, imr,
    enmr / nullif(nmr, 0) as early_ratio, on_line(early_intercept, early_slope, imr) as early_ratio_expected,
    nmr / imr as neonatal_ratio, on_line(neonatal_intercept, neonatal_slope, imr) as neonatal_ratio_expected,
    sample_size, extrapolation_flag(imr, lowest_imr, highest_imr) as flag
from staging.age_splits
cross join lines
