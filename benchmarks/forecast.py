"""A forecast with variation and a capacity, against NumPy drawing as many binomials; and its memory."""

import tracemalloc
from functools import partial

import numpy as np

import lifetable
from benchmarks.timing import best_of, verdict

RUNS, STEPS, AGES = 5_000, 100, 12
herd = lifetable.LifeTable(range(AGES), 0.8 ** np.arange(AGES), [0, 0, *[0.45] * (AGES - 2)])
plan = {"start": 400, "capacity": 500, "survival_sd": 0.08, "fecundity_cv": 0.2}
random = np.random.default_rng(0)
counts = np.tile(np.rint(500 * lifetable.leslie_matrix(herd).stable).astype(int), (RUNS, 1))

for crowding in ("births", "ceiling"):
    ours, _ = best_of(3, partial(lifetable.forecast, herd, runs=RUNS, steps=STEPS, crowding=crowding, **plan))
    theirs, _ = best_of(3, lambda: [random.binomial(counts, 0.8) for _ in range(STEPS)])
    verdict(f"Forecast, {crowding} ({ours:.2f} s against {theirs:.2f} s)", ours / theirs, at_most=2)

for runs, steps in ((100_000, 83), (8_300, 1_000)):
    tracemalloc.start()
    lifetable.forecast(herd, runs=runs, steps=steps, **plan)
    print(f"{runs:,} runs of {steps:,} steps: {tracemalloc.get_traced_memory()[1] / 2**20:.0f} MB at most")
    tracemalloc.stop()

# A share and a treatment that lasts two steps, which has three copies of the classes.
dart = lifetable.Action(
    treat_share=0.3, from_age=2, lasts=2, effect=[lifetable.Change("fecundity", times=0.1)]
)
scenario = lifetable.Scenario("Trap and dart", [lifetable.Action(remove_share=0.02), dart])
options = plan | {"runs": RUNS, "steps": STEPS, "capacity": None, "aim": "fewer", "target": 300}
alone, _ = best_of(3, partial(lifetable.forecast, herd, **options))
both, _ = best_of(3, partial(lifetable.forecast, herd, [scenario], **options))
enlarged = np.tile(counts, 3)
theirs, _ = best_of(3, lambda: [random.binomial(enlarged, 0.8) for _ in range(STEPS)])
verdict(
    f"A share and a treatment ({both - alone:.2f} s against {theirs:.2f} s)",
    (both - alone) / theirs,
    at_most=2,
)
# A solve's tries count together towards the limit on work.
for capacity in (None, 500):
    own = options | {"capacity": capacity, "runs": RUNS // 2}
    once, _ = best_of(2, partial(lifetable.forecast, herd, [scenario], **own))
    solved, _ = best_of(2, partial(lifetable.enough, herd, scenario, **own))
    rules = "under both rules for crowding" if capacity else "with no crowding"
    verdict(f"How much, {rules} ({solved:.2f} s against {once:.2f} s)", solved / once, at_most=12)
