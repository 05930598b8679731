-- The shapes k that populations have in the log-quadratic model: model A from Guillot, Romero Prieto, Verhulst and
-- Gerland (2022), model B from Verhulst and others (2025). Early deaths fall as k rises in A, and rise with it in B.
-- Southern Africa takes the shapes of all sub-Saharan Africa.
-- grain: world region and sex
-- world_region: a subregion of the UN's M49 that model B covers, or elsewhere
-- model: A or B
-- usual_k: the median shape
-- few_early_k: the shape beyond which one population in 40 lies, toward few early deaths
-- many_early_k: the same toward many
-- fewest_early_k: the shape with the fewest early deaths that any population has shown
select
    world_region, sex, model, cast(usual_k as double) as usual_k, cast(few_early_k as double) as few_early_k,
    cast(many_early_k as double) as many_early_k, cast(fewest_early_k as double) as fewest_early_k
from (
    values
        ('elsewhere', 'total', 'A', 0, 0.930987, -0.629761, 1.504714),
        ('elsewhere', 'male', 'A', 0, 1.018031, -0.644077, 1.514743),
        ('elsewhere', 'female', 'A', 0, 0.908769, -0.673209, 1.491670),
        ('Eastern Africa', 'total', 'B', -0.142802, -0.767928, 0.808709, -1.306212),
        ('Eastern Africa', 'male', 'B', -0.106126, -0.825351, 0.914651, -1.327463),
        ('Eastern Africa', 'female', 'B', -0.092129, -0.800983, 0.828025, -1.443910),
        ('Middle Africa', 'total', 'B', -0.521783, -1.224076, 0.519492, -1.306212),
        ('Middle Africa', 'male', 'B', -0.437928, -1.286498, 0.574400, -1.327463),
        ('Middle Africa', 'female', 'B', -0.513265, -1.172880, 0.438564, -1.443910),
        ('Western Africa', 'total', 'B', -0.179792, -1.028753, 0.926043, -1.306212),
        ('Western Africa', 'male', 'B', -0.180780, -0.994050, 1.016652, -1.327463),
        ('Western Africa', 'female', 'B', -0.137881, -1.032616, 0.816479, -1.443910),
        ('Southern Africa', 'total', 'B', -0.197859, -1.132317, 0.879503, -1.306212),
        ('Southern Africa', 'male', 'B', -0.169027, -1.143841, 0.993616, -1.327463),
        ('Southern Africa', 'female', 'B', -0.152404, -1.086729, 0.820640, -1.443910),
        ('Southern Asia', 'total', 'B', 0.580850, -0.372386, 1.412692, -1.306212),
        ('Southern Asia', 'male', 'B', 0.502737, -0.339466, 1.366687, -1.327463),
        ('Southern Asia', 'female', 'B', 0.719553, -0.652544, 1.454663, -1.443910)
) as listed (world_region, sex, model, usual_k, few_early_k, many_early_k, fewest_early_k)
