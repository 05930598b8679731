-- A window that counts back in months from the interview, as completed years: 0-4. Null for one in calendar months.
-- parameters: first_month, end_month
case when first_month < 0
    then cast((0 - end_month) // 12 as varchar) || '-' || cast((0 - first_month) // 12 - 1 as varchar)
end
