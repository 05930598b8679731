-- The last code of a range, as icd10_first numbers them. Three characters hold every fourth.
-- parameters: code_range
1000 * (ascii(regexp_extract(code_range, '([^-]*)$', 1)) - 65) + cast(
    rpad(replace(regexp_extract(code_range, '(^|-)[A-Z]([0-9]{2}[0-9X]?)[0-9X]?$', 2), 'X', '0'), 3, '9') as integer
)
