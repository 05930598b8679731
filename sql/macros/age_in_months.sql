-- An age in days as the curves' months: 30 days each up to day 60, as in the paper, and whole months where an edge is
-- one.
-- parameters: age_days
case
    when age_days <= 60 and age_days = floor(age_days) then age_days / 30
    when abs(age_days - 30.4375 * round(age_days / 30.4375)) < 3 and age_days > 30 then round(age_days / 30.4375)
    when age_days < 30 then age_days / 30
    else age_days / 30.4375
end
