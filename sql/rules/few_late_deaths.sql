-- Nearly all infant deaths in the neonatal period, far above England and Wales at the same infant rate.
-- stored: per source
select
    source, place, sex, subgroup, period, 'warning' as severity,
    'Neonatal deaths are ' || whole_text(100 * neonatal_ratio) || '% of infant deaths, against '
    || whole_text(100 * least(neonatal_ratio_expected, 0.72))
    || '% in the England and Wales reference. Later deaths may be missing, '
    || 'which would make the infant rate too low, or stillbirths may be counted.' as message
from quality.ratios
left join staging.published_sizes using (source, place, sex, subgroup, period)
where sex = 'total' and neonatal_ratio > least(neonatal_ratio_expected, 0.68) + 0.22
    and share_z(neonatal_ratio, least(neonatal_ratio_expected, 0.68) + 0.2,
        likely_deaths(sample_size, imr, likely_births, 100)) > 3.5
