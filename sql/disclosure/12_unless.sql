-- A value, unless its item is among those withheld.
-- parameters: items, item, amount
case when not coalesce(list_contains(items, item), false) then amount end
