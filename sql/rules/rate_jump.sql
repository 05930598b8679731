-- An infant rate that differs from the year before's by more than 20%, and by more than chance.
-- The bar rises with the length of the series, so that a long clean one is accused no more often than a short one.
-- stored: per source
with yearly as (
    select source, place, subgroup, period, year(period_start) as in_year, rate, deaths, denominator
    from staging.main_rates
    where sex = 'total' and indicator = 'imr' and method = 'conventional' and is_year(period)
),
paired as (
    select
        this.*, previous.rate as previous_rate, previous.deaths as previous_deaths,
        this.deaths + previous.deaths as both_years,
        this.denominator / previous.denominator as growth, count(*) over (partition by source, place, subgroup) as pairs
    from yearly as this
    join yearly as previous using (source, place, subgroup)
    where previous.in_year = this.in_year - 1 and this.deaths + previous.deaths >= 20
)
select
    source, place, 'total' as sex, subgroup, period, 'warning' as severity,
    'The infant rate went from ' || tenths_text(previous_rate) || ' to ' || tenths_text(rate) || ' in one year ('
    || whole_text(previous_deaths)
    || ' deaths, then ' || whole_text(deaths)
    || '), which chance does not explain. Unless a crisis does, one of the two years is incomplete.' as message
from paired
where (rate > 1.2 * previous_rate
    and share_z(deaths / both_years, 1.1 * growth / (1 + 1.1 * growth), both_years) > sqrt(9 + 2 * ln(pairs)))
    or (rate < 0.8 * previous_rate
        and share_z(deaths / both_years, 0.87 * growth / (1 + 0.87 * growth), both_years) < -sqrt(9 + 2 * ln(pairs)))
