import itertools

import numpy as np
import pytest
from scipy import stats

import onefifth as of
from statistical import SIGMAS, assert_counts

N = 70


def offspring_of_zeros(algorithm, count=40_000, n=N):
    seen = []

    def reject_all_but_zeros(x):
        seen.append(x)
        return -len(seen)

    of.run(of.Function(reject_all_but_zeros, n), algorithm, start=[0] * n, budget=count + 1, seed=1)
    return np.array(seen[1:])


@pytest.mark.parametrize("resample", [False, True])
@pytest.mark.parametrize(
    "rate", [1 / N**2, 0.12 / N, 0.13 / N, 1 / N, 2 / N, 0.03, 0.1, 0.5, 0.95, 1]
)
def test_flip_counts_and_positions_fit_the_binomial(rate, resample):
    flips = offspring_of_zeros(of.StaticEA(rate, resample=resample))
    counts = stats.binom.pmf(np.arange(N + 1), N, rate)
    firsts = np.append(stats.geom.pmf(np.arange(1, N + 1), rate), counts[0])
    if resample:
        counts[0] = firsts[-1] = 0
    assert_counts(np.bincount(flips.sum(axis=1), minlength=N + 1), counts / counts.sum())
    first = np.where(flips.any(axis=1), flips.argmax(axis=1), N)
    assert_counts(np.bincount(first, minlength=N + 1), firsts / firsts.sum())
    # Pearson's test expects the variance of rare flips, which is 1 / (1 - rate) times too large.
    assert_counts((flips if rate <= 0.5 else 1 - flips).sum(axis=0), np.full(N, 1 / N))


@pytest.mark.parametrize("rate", [1e-12, 1e-300, 5e-324])
def test_resampling_at_a_vanishing_rate_flips_one_uniform_bit(rate):
    flips = offspring_of_zeros(of.StaticEA(rate, resample=True))
    assert (flips.sum(axis=1) == 1).all()
    assert_counts(flips.sum(axis=0), np.full(N, 1 / N))


def test_neighbouring_bits_flip_independently():
    flips = offspring_of_zeros(of.StaticEA(0.3))
    correlation = np.corrcoef(flips[:, :-1:2].ravel(), flips[:, 1::2].ravel())[0, 1]
    assert abs(correlation) < SIGMAS / np.sqrt(flips.size / 2)


@pytest.mark.parametrize("count, subsets", [(1, 6), (2, 15), (3, 20), (6, 1)])
def test_local_search_flips_a_uniform_subset(count, subsets):
    flips = offspring_of_zeros(of.RLS(count), n=6)
    assert (flips.sum(axis=1) == count).all()
    assert_counts(np.unique(flips, axis=0, return_counts=True)[1], np.full(subsets, 1 / subsets))


@pytest.mark.parametrize("beta", [0, 1.5, 4])
def test_fast_ea_draws_its_rate_from_the_power_law(beta):
    values = itertools.count()  # every offspring improves, so the trace has every rate
    problem = of.Function(lambda x: next(values), 301)
    trace = of.run(problem, of.FastEA(beta), budget=300_000, seed=1, trace=True).trace
    weights = np.arange(1.0, 151) ** -beta
    counts = np.bincount(np.rint(trace.rate[1:] * 301).astype(int), minlength=151)
    assert_counts(counts, [0, *weights / weights.sum()])
