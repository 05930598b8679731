-- One death's cause as four characters, such as P072. A fourth that is missing or X is 0. Null if it is no such code.
-- parameters: written
case when regexp_matches(upper(written), '^[* ]*[A-Z][0-9]{2}[.]?([0-9X-][0-9A-Z]?)?[*†+ ]*$')
    then rpad(regexp_extract(replace(upper(written), '.', ''), '([A-Z][0-9]{2,3})', 1), 4, '0') end
