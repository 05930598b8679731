-- How far a share of a sample lies above a reference share, as a normal deviate: the signed root of the binomial
-- likelihood ratio, after half a case is moved towards the reference. It stays sound for very few cases.
-- parameters: observed, reference_share, cases
case
    when cases <= 0 or reference_share <= 0 or reference_share >= 1 then null
    when observed - 0.5 / cases > reference_share
        then sqrt(2 * cases * divergence(least(observed, 1) - 0.5 / cases, reference_share))
    when observed + 0.5 / cases < reference_share
        then -sqrt(2 * cases * divergence(observed + 0.5 / cases, reference_share))
    when observed is not null then 0
end
