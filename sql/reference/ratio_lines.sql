-- Hill and Choi's reference: two ratios as straight lines in ln IMR. They print no coefficients, so these are fitted to
-- the Office for National Statistics' counts for England and Wales in 1921-63.
-- early_intercept: ENMR/NMR at ln IMR = 0
-- early_slope: the change in ENMR/NMR with ln IMR
-- neonatal_intercept: NMR/IMR at ln IMR = 0
-- neonatal_slope: the change in NMR/IMR with ln IMR
-- lowest_imr: the lowest infant rate that the lines rest on
-- highest_imr: the highest
select
    cast(1.33996 as double) as early_intercept, cast(-0.15523 as double) as early_slope,
    cast(1.34560 as double) as neonatal_intercept, cast(-0.20727 as double) as neonatal_slope,
    cast(21 as double) as lowest_imr, cast(83 as double) as highest_imr
