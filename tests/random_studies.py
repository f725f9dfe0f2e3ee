"""Simulated studies of every kind: tables and matrices, with phases, actions and good and bad years."""

import numpy as np

from lifetable import Action, Change, LifeTable, Matrix, Scenario
from lifetable.study.forecasting import with_options
from lifetable.study.study import NamedTable, as_study


def random_population(random, size, is_matrix, scale=1.0):
    survival = (random.uniform(0.4, 0.95, size) * scale).round(2)
    young = (random.uniform(0.1, 1.6, size) * (np.arange(size) > 0)).round(2)
    young[-1] *= size < 3 or random.random() < 0.7
    if not is_matrix:
        alive = np.ceil(random.choice([40, 1000]) * np.cumprod([1, *survival[:-1]]))
        return LifeTable(range(size), alive, young, open_survival=survival[-1])
    staying = (survival * np.append(random.uniform(0, 0.6, size - 1), 1)).round(2)
    moves = np.diag(staying) + np.diag((survival - staying)[:-1], -1)
    return Matrix(moves, np.outer(np.eye(1, size), young), census="post" if size % 2 else "pre")


def random_plan(random, name):
    def change(**when):
        return Change(
            str(random.choice(["survival", "fecundity"])), times=round(random.uniform(0.5, 1.05), 2), **when
        )

    share = round(random.uniform(0.05, 0.6), 2)
    effect = Change(str(random.choice(["survival", "fecundity"])), times=0.4)
    plans = [
        [change()],
        [change(), change()],
        [Change("fecundity", times=round(random.uniform(1.1, 3), 1))],
        [Change("fecundity", times=0)],
        [change(to_step=2), change(from_step=3)],
        [change(to_step=1)],
        [Action(remove=10_000)],
        [Action(remove_to=200, every=3)],
        [Action(remove_share=share)],
        [Action(treat_share=share, lasts=[2, "life"][random.integers(2)], effect=[effect])],
    ]
    weights = np.array([3, 2, 2, 1, 1, 1, 1, 1, 2, 2])
    return Scenario(name, plans[random.choice(len(plans), p=weights / weights.sum())])


def random_study(seed):
    random = np.random.default_rng(seed)
    size, is_matrix = int(random.integers(2, 5)), bool(seed % 2)
    study = as_study(random_population(random, size, is_matrix), "Usual")
    plans = [random_plan(random, name) for name in ("Plan A", "Plan B")]
    options = {"steps": 12, "start": 500, "runs": 200, "aim": str(random.choice(["more", "fewer"]))}
    weather = seed // 2 % 4
    if weather == 1:
        dry = as_study(random_population(random, size, is_matrix, scale=0.7))
        study = study.replace(populations=(NamedTable("Dry", dry.data),))
        options["years"] = {"Usual": 2, "Dry": 1}
    elif weather == 2:
        plans.append(Scenario("Frost", [Change("survival", times=0.5)], on=False))
        options["bad_year"] = {"scenario": "Frost", "chance": 0.2}
    elif weather == 3:
        options |= {"fecundity_cv": 0.8, "survival_sd": 0.1}
    return with_options(study.replace(scenarios=plans, combine=bool(random.integers(2))), options)
