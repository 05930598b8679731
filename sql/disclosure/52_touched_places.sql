-- The places in which anything is withheld, in any source.
select distinct place from withheld_cells
