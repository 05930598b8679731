-- Whether a cell's months of death and of birth are among those that a file of individual deaths covers.
-- parameters: died_first, died_last, born_first, born_last, first_death, last_death, first_birth, last_birth
died_first >= first_death and died_last <= last_death
and (first_birth is null or coalesce(born_last, died_last) >= first_birth)
and (last_birth is null or coalesce(born_first, died_first) <= last_birth)
