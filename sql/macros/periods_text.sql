-- When something was seen, in words: in 2015, in 1990-2007, or in 12 periods of 1990-2007.
-- parameters: how_many, spanned
'in ' || case
    when how_many > 1 and how_many <= cast(right(spanned, 4) as integer) - cast(left(spanned, 4) as integer)
        then whole_text(how_many) || ' periods of '
    else ''
end || spanned
