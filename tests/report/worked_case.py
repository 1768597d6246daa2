"""Two algorithms, three instances, two seeds and two limits, with costs that are easy to work through."""

import pandas as pd

from wdnd_hpc.report.instances import LARGE, SIZES, SMALL

A1, A2, B = "SYN-MP-1-1", "SYN-MP-1-2", "town"

# (instance, limit): the costs of ils for seeds 1 and 2, then those of ils+
COSTS = {
    (A1, "1 s"): ((100, 140), (90, 102)),
    (A2, "1 s"): ((200, 200), (200, 220)),
    (B, "1 s"): ((1000, 1000), (500, 700)),
    (A1, "9 s"): ((100, 100), (80, 100)),
    (A2, "9 s"): ((200, 200), (160, 160)),
    (B, "9 s"): ((500, 500), (400, 500)),
}

INSTANCES = pd.DataFrame(
    {
        "group": pd.Categorical(["SYN-MP-1", "SYN-MP-1", B], ["SYN-MP-1", B], ordered=True),
        "size": pd.Categorical([SMALL, SMALL, LARGE], dtype=SIZES),
        "pipes": [100, 100, 600],
        "junctions": [73, 73, 400],
        "sources": [1, 1, 4],
        "periods": [24, 24, 1],
        "meshedness": [0.19, 0.19, 0.2],
        "best_known": [None, None, 320.0],
    },
    index=pd.Index([A1, A2, B], name="instance"),
)


def worked_tasks():
    rows = [
        (instance, limit, algorithm, seed, float(cost))
        for (instance, limit), both in COSTS.items()
        for algorithm, costs in zip(("ils", "ils+"), both, strict=True)
        for seed, cost in enumerate(costs, 1)
    ]
    tasks = pd.DataFrame(rows, columns=["instance", "limit", "algorithm", "seed", "cost"])
    seed = tasks["seed"]
    return tasks.assign(
        instance=pd.Categorical(tasks["instance"], [A1, A2, B], ordered=True),
        limit=pd.Categorical(tasks["limit"], ["1 s", "9 s"], ordered=True),
        status="done",
        engine="native",
        reason="",
        lower_bound=float("nan"),
        iterations=10 * seed,
        tested=100 * seed**2,
        hydraulic_solves=1000 * seed + 7 * (tasks["algorithm"] == "ils+"),
        feasibility_rate=0.1 * seed,
        cpu_seconds=1.0 * seed,
    )
