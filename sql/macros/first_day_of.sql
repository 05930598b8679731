-- The first day of a year, a month or a run of years.
-- parameters: period_text
make_date(
    cast(left(period_text, 4) as integer),
    case when is_month(period_text) then cast(right(period_text, 2) as integer) else 1 end,
    1
)
