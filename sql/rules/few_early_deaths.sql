-- Neonatal deaths, or the first week's part of them, far below England and Wales at the same infant rate.
-- Past the reference's range its nearest end is used; under it, the bar is lower still, since late deaths then weigh
-- more.
-- stored: per source
with sized as (
    select *, likely_deaths(sample_size, imr, likely_births, 1000) as infant_deaths
    from quality.ratios
    left join staging.published_sizes using (source, place, sex, subgroup, period)
    cross join reference.ratio_lines
    where sex = 'total'
),
shares as (
    select
        source, place, sex, subgroup, period, imr, 'neonatal deaths are' as part, 'infant' as whole,
        neonatal_ratio as share,
        on_line(neonatal_intercept, neonatal_slope, greatest(imr, lowest_imr)) as expected,
        -- Japan's complete register has 45% at an infant rate of 2.
        case when imr < 4 then 0.6 when imr < lowest_imr then 0.68 else 0.75 end as bar, infant_deaths as sample
    from sized
    union all
    select
        source, place, sex, subgroup, period, imr, 'deaths in the first week are', 'neonatal', early_ratio,
        on_line(early_intercept, early_slope, greatest(imr, lowest_imr)),
        case when imr < lowest_imr then 0.7 else 0.74 end, infant_deaths * neonatal_ratio
    from sized
    where early_ratio is not null
)
select
    source, place, sex, subgroup, period, 'warning' as severity,
    'At an infant rate of ' || tenths_text(imr) || ', ' || part || ' ' || whole_text(100 * share) || '% of ' || whole
    || ' deaths, against '
    || whole_text(100 * expected)
    || '% in the England and Wales reference. Early deaths may be missing, '
    || 'which would make the neonatal and infant rates too low.' as message
from shares
where share < bar * expected and share_z(share, (bar + 0.05) * expected, sample) < -3.5
