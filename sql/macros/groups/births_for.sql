-- An indicator's denominator: the live births, and the stillbirths too where it counts them.
-- parameters: wanted, live, still
live + case when is_of_total_births(wanted) then still else 0 end
