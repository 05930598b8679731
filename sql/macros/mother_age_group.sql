-- A mother's age at a birth, in the groups of DHS's tables, or the three wider ones of MICS's.
-- parameters: age_months, in_three
case
    when age_months < 240 then '<20'
    when in_three then case when age_months < 420 then '20-34' when age_months >= 420 then '35-49' end
    when age_months < 360 then '20-29'
    when age_months < 480 then '30-39'
    when age_months >= 480 then '40-49'
end
