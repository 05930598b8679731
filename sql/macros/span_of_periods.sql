-- An aggregate: the years that some periods span, such as 2015 or 1990-2007.
-- parameters: period_text
min(left(period_text, 4)) || case
    when max(case when is_month(period_text) then left(period_text, 4) else right(period_text, 4) end)
        > min(left(period_text, 4))
        then '-' || max(case when is_month(period_text) then left(period_text, 4) else right(period_text, 4) end)
    when count(period_text) > 0 then ''
end
