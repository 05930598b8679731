-- How deaths are spread over the first year, against England and Wales at the same infant rate.
-- Ratios well under the reference suggest that early deaths are missing.
-- grain: source, place, sex, subgroup and period
-- early_ratio: ENMR over NMR
-- early_ratio_expected: the reference's ENMR over NMR
-- neonatal_ratio: NMR over IMR
-- neonatal_ratio_expected: the reference's NMR over IMR
select * from quality.ratios_against(null, null, null, null)
