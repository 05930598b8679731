-- A group or cause of individual records as a cell's `subgroup`, which no table's subgroup can be taken for.
-- parameters: of_dimension, of_category
chr(31) || of_dimension || chr(31) || of_category
