-- Deaths per month of age that are higher after the third month than in the second and third, beyond chance.
-- stored: per source
with stretches as (
    select
        source, place, sex, subgroup, period,
        sum(coalesce(deaths, rate * likely_births / 1000)) filter (where from_months < 2.9) as earlier_deaths,
        sum(to_months - from_months) filter (where from_months < 2.9) as earlier_months,
        sum(coalesce(deaths, rate * likely_births / 1000)) filter (where from_months >= 2.9) as later_deaths,
        sum(to_months - from_months) filter (where from_months >= 2.9) as later_months
    from staging.bands_in_months
    left join staging.published_sizes using (source, place, sex, subgroup, period)
    where splits_later_months and sex = 'total' and age_from_days >= 28 and to_months <= 6.1
    group by source, place, sex, subgroup, period
    having earlier_deaths > 0 and later_deaths > 0
)
select
    source, place, sex, subgroup, period, 'warning' as severity,
    'Deaths per month of age are '
    || whole_text(100 * (later_deaths / later_months / (earlier_deaths / earlier_months) - 1))
    || '% higher at 3-5 months than at 1-2 months, where they usually fall. '
    || 'Either infection at weaning makes a second hump, '
    || 'or young infants'' deaths are missing or given too high an age, and the neonatal rate is too low.' as message
from stretches
where share_z(later_deaths / (earlier_deaths + later_deaths), later_months / (earlier_months + later_months),
    earlier_deaths + later_deaths) > 3.5
