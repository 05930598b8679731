-- An infant rate's three parts by the England and Wales lines, as in `from models.split_imr(60)`. They sum to it.
-- parameters: infant_rate
with neonatal as (
    select *, infant_rate * on_line(neonatal_intercept, neonatal_slope, infant_rate) as nmr from reference.ratio_lines
)
select
    nmr * on_line(early_intercept, early_slope, infant_rate) as enmr,
    nmr * (1 - on_line(early_intercept, early_slope, infant_rate)) as lnmr,
    nmr, infant_rate - nmr as pnmr, extrapolation_flag(infant_rate, lowest_imr, highest_imr) as flag
from neonatal
