"""Other packages on the same data. This runs in their environment, and times only their work."""

import pickle
import sys
import warnings

import numpy as np
from timing import best_of


def growth_rates(survival, fecundity):
    import matpopmod

    matrices = []
    for gx, bx in zip(survival, fecundity):
        top = np.zeros((len(gx), len(gx)))
        top[0] = gx * np.append(bx[1:], 0)
        matrices.append((np.diag(gx[:-1], -1), top))
    return best_of(1, lambda: [float(np.log(matpopmod.MPM(S=s, F=f).lmbd)) for s, f in matrices])


def kaplan_meier(exit, died, entry):
    from lifelines import KaplanMeierFitter

    seconds, fit = best_of(3, lambda: KaplanMeierFitter().fit(exit, died, entry=entry))
    return seconds, fit.predict([1.0, 3.0, 6.0]).tolist()


def turnbull(left, right):
    from lifelines.fitters.npmle import npmle

    seconds, (masses, intervals) = best_of(1, lambda: npmle(left, right))
    starts, ends = np.array(intervals).T
    inside = (left[:, None] <= starts) & (ends <= right[:, None])
    return seconds, float(np.log(inside @ masses).sum())


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    arguments = map(np.array, pickle.load(sys.stdin.buffer))
    pickle.dump(globals()[sys.argv[1]](*arguments), sys.stdout.buffer)
