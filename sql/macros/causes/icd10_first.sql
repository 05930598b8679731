-- The first code of a range such as P07-P08, as a number: A00.0 is 0, and Z99.9 is 25,999.
-- parameters: code_range
1000 * (ascii(code_range) - 65)
    + cast(rpad(replace(regexp_extract(code_range, '^[A-Z]([0-9]{2}[0-9X]?)', 1), 'X', '0'), 3, '0') as integer)
