-- A difference in words, from its normal deviate.
-- parameters: deviate
case
    when deviate > 1.959964 then 'higher'
    when deviate < -1.959964 then 'lower'
    when deviate is not null then 'no clear difference'
    else 'cannot tell'
end
