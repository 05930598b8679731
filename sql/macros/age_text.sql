-- An age band in words.
-- parameters: from_days, to_days
case
    when from_days is null then 'unknown age'
    when from_days = 0 and to_days = 365 then 'under 1 year'
    when from_days = 28 and to_days = 365 then '28 days to under 1 year'
    when from_days = 0 and to_days = 1 then 'under 1 day'
    when to_days <= 1 then printf('%.0f-%.0f hours', round(24 * from_days), round(24 * to_days))
    when from_days < 1 and from_days > 0
        then printf('%.0f hours to %.0f days', round(24 * from_days), round(to_days - 1))
    when to_days = from_days + 1 then printf('day %.0f', round(from_days))
    when to_days <= 60 or to_days - from_days < 25 or age_in_months(to_days) % 1 > 0
        or (from_days > 60 and age_in_months(from_days) % 1 > 0)
        then printf('%.0f-%.0f days', round(from_days), ceil(to_days) - cast(1 as double))
    when from_days < 30 then printf('%.0f days to under %.0f months', round(from_days), round(to_days / 30.4375))
    when to_days - from_days < 33 then printf('month %.0f', round(from_days / 30.4375))
    else printf('%.0f-%.0f months', round(from_days / 30.4375), round(to_days / 30.4375) - 1)
end
