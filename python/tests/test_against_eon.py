"""Static epidemics, against Epidemics on Networks: a simulator that shares nothing with coevo."""

import random

import EoN
import networkx as nx
import numpy as np
import pytest

import coevo

RUNS = 1500
SIGMAS = 4.5  # by chance, once in 150,000 comparisons


@pytest.mark.parametrize(("model", "simulate"), [("sis", EoN.fast_SIS), ("sir", EoN.fast_SIR)])
def test_ensembles_agree_within_standard_errors(model, simulate):
    graph = nx.barabasi_albert_graph(60, 2, seed=1)
    seeds = [3, 20, 41]
    times = np.linspace(0, 4, 9)
    random.seed(1)
    np.random.seed(1)
    rng = np.random.default_rng(1)
    theirs = []
    for _ in range(RUNS):
        when, *counts = simulate(graph, 0.6, 1, initial_infecteds=seeds, tmax=times[-1], rng=rng)
        theirs.append(np.array(counts)[:, np.searchsorted(when, times, side="right") - 1])
    means, errors = np.mean(theirs, axis=0), np.std(theirs, axis=0, ddof=1) / np.sqrt(RUNS)

    options = {"network": graph, "states": dict.fromkeys(seeds, "I"), "t_end": 4, "dt": 0.5, "runs": 20_000}
    for method in ("leap", "pools", "direct"):
        ours = coevo.run(model, params={"p": 0.6, "r": 1, "w": 0}, method=method, **options).ensemble
        for state, mean, error in zip("SIR", means, errors, strict=False):
            assert (np.abs(ours[state] - mean) <= SIGMAS * np.hypot(ours[f"{state}_se"], error)).all(), (method, state)

    # The check can tell: a rate that is 10% off fails it.
    wrong = coevo.run(model, params={"p": 0.66, "r": 1, "w": 0}, **options).ensemble
    assert (np.abs(wrong["S"] - means[0]) > SIGMAS * np.hypot(wrong["S_se"], errors[0])).any()
