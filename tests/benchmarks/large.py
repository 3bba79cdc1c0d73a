"""A million rows, in units of one nearest-neighbour query of them with SciPy's k-d tree."""

import numpy as np
from scipy.spatial import KDTree

from orangecontrib.tendency.algorithms import clusivat, cluster_profiles, ivat_from_points

from ..planted import blobs
from .measuring import judge, peak_memory, seconds
from .reference import ari


def main():
    flat, (wide, classes) = blobs(1_000_000, 2, 10)[0], blobs(1_000_000, 10, 10)
    unit = seconds(lambda: KDTree(flat).query(flat, 2), 3)
    for function, points, more, most in (
        (ivat_from_points, flat, (), 1.5),
        (clusivat, wide, (10,), 1),
    ):
        name, calls = function.__name__, [(points[:100_000], *more), (points, *more)]
        times = [seconds(lambda f=function, call=call: f(*call)) for call in calls]
        before, peak = np.transpose([peak_memory(function, *call) for call in calls])
        used = peak - before + [call[0].nbytes for call in calls]
        judge(
            f"{name}, units",
            times[1] / unit,
            most=most,
            note=f"{times[1]:.2f} s; unit {unit:.2f} s",
        )
        judge(f"{name}, its process, GB", peak[1] / 1e9, most=2)
        judge(f"{name}, time from 100,000 rows grows", times[1] / times[0], most=15)
        judge(f"{name}, input and working memory grow", used[1] / used[0], most=11)
    judge("clusivat, ARI", ari(classes, clusivat(wide, 10).labels), 0.99)
    few, all_ = (
        seconds(lambda n=n: cluster_profiles(wide[:n], classes[:n]), 2) for n in (10**5, 10**6)
    )
    judge("cluster_profiles, time grows", all_ / few, most=15, note=f"{all_:.2f} s")


if __name__ == "__main__":
    main()
