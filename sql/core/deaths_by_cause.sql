-- Individual infant deaths by underlying cause. Each is there by its year and again by the year of birth, so sum
-- within one year_of.
-- grain: source, place, year, kind of year, code, revision and stage
-- year_of: death or birth: the event whose year the period is
-- code: the cause as the file wrote it, or unknown. In a suppressed copy, a code of revision 0 stands for all the
--   ICD-10 codes that every list groups alike
-- stage: early, late, postneonatal, unknown; or neonatal or infant where the age is known no better
select source, place, period, period_start, period_end, year_of, category as code, icd_revision, stage, deaths
from staging.standing_deaths
join (select * from core.breakdowns where measure = 'deaths' and dimension = 'cause') as years
    using (source, place, period, year_of, dimension)
