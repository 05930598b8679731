-- Over 5% of a period's deaths or births, beyond chance, that are in its total but in neither sex or in no month.
-- stored: per source
select
    source, place, sex, subgroup, period, 'warning' as severity,
    whole_text(100 * unplaced_share) || '% of the deaths or births have no sex or no month. They count in the total, '
    || 'but the rates by sex or by month are off by about as much, and are flagged.' as message
from rates.counts
where sex = 'total' and not is_month(period) and poisson_low(unplaced_share * infant_deaths) > 0.05 * infant_deaths
