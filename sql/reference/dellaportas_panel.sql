-- The panel of 16 countries in Dellaportas (1972), as its printed coefficients.
-- The paper prints no residual spread. Its SDs of the estimate are a fixed multiple of SD(b) in each period and sex,
-- and the square of that multiple is 3.27 times the variance of the anchor in the legible columns of its table 1.
-- That gives the anchor's variance, and with SD(b) the residual spread. The range is that of the legible entries.
-- grain: period, sex and age band
-- r: the correlation of the band's rate with the anchor
-- slope: the change in the band's rate with the anchor
-- slope_sd: the slope's standard deviation
-- mean_x: the panel's mean anchor rate
-- mean_y: the panel's mean rate in the band
-- lowest_x: the panel's lowest anchor rate
-- highest_x: its highest
-- residual_sd: the standard deviation of the members about the line
with bands as (
    select * from (
        values
            ('1956-1959', 'male', 0, 1, 0.462, 0.783, 0.401, 9.47),
            ('1956-1959', 'male', 1, 7, 0.719, 0.586, 0.151, 8.01),
            ('1956-1959', 'male', 7, 28, 0.952, 0.916, 0.078, 3.58),
            ('1956-1959', 'male', 28, 182.625, 0.913, 2.419, 0.288, 8.64),
            ('1956-1959', 'female', 0, 1, 0.424, 0.64, 0.365, 7.4),
            ('1956-1959', 'female', 1, 7, 0.757, 0.507, 0.117, 5.8),
            ('1956-1959', 'female', 7, 28, 0.816, 0.779, 0.147, 3.2),
            ('1956-1959', 'female', 28, 182.625, 0.931, 2.226, 0.232, 6.96),
            ('1960-1962', 'male', 0, 1, 0.551, 1.213, 0.49, 9.11),
            ('1960-1962', 'male', 1, 7, 0.572, 0.645, 0.247, 8.42),
            ('1960-1962', 'male', 7, 28, 0.972, 0.913, 0.059, 2.78),
            ('1960-1962', 'male', 28, 182.625, 0.934, 2.462, 0.25, 6.61),
            ('1960-1962', 'female', 0, 1, 0.484, 0.927, 0.447, 7.01),
            ('1960-1962', 'female', 1, 7, 0.617, 0.619, 0.211, 5.66),
            ('1960-1962', 'female', 7, 28, 0.942, 0.818, 0.077, 2.29),
            ('1960-1962', 'female', 28, 182.625, 0.901, 2.068, 0.266, 5.29),
            ('1963-1965', 'male', 0, 1, 0.667, 1.933, 0.576, 8.66),
            ('1963-1965', 'male', 1, 7, 0.535, 0.846, 0.357, 7.41),
            ('1963-1965', 'male', 7, 28, 0.93, 1.08, 0.114, 2.38),
            ('1963-1965', 'male', 28, 182.625, 0.911, 2.418, 0.291, 5.47),
            ('1963-1965', 'female', 0, 1, 0.6, 1.325, 0.472, 6.76),
            ('1963-1965', 'female', 1, 7, 0.665, 0.753, 0.225, 5.34),
            ('1963-1965', 'female', 7, 28, 0.952, 0.947, 0.081, 1.96),
            ('1963-1965', 'female', 28, 182.625, 0.94, 2.08, 0.199, 4.39)
    ) as printed (period, sex, age_from_days, age_to_days, r, slope, slope_sd, mean_y)
),
anchors as (
    select * from (
        values
            ('1956-1959', 'male', 3.51, 3.50, 1.6, 8.3),
            ('1956-1959', 'female', 3.07, 3.24, 1.3, 7.8),
            ('1960-1962', 'male', 2.66, 2.50, 1.7, 6.5),
            ('1960-1962', 'female', 2.39, 2.34, 0.8, 6.2),
            ('1963-1965', 'male', 2.18, 1.85, 1.0, 5.1),
            ('1963-1965', 'female', 2.09, 1.89, 0.9, 5.0)
    ) as printed (period, sex, mean_x, sd_multiple, lowest_x, highest_x)
)
select
    period, sex, cast(age_from_days as double) as age_from_days, cast(age_to_days as double) as age_to_days,
    cast(r as double) as r, cast(slope as double) as slope, cast(slope_sd as double) as slope_sd,
    cast(mean_x as double) as mean_x, cast(mean_y as double) as mean_y,
    cast(lowest_x as double) as lowest_x, cast(highest_x as double) as highest_x,
    slope_sd * sd_multiple * sqrt(16 / 3.27) as residual_sd
from bands
join anchors using (period, sex)
