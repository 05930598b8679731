-- The last day of a year, a month or a run of years.
-- parameters: period_text
case
    when is_month(period_text) then last_day(first_day_of(period_text))
    else make_date(cast(right(period_text, 4) as integer), 12, 31)
end
