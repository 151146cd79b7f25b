"""Outcomes as frames, and results that pass between processes."""

import multiprocessing
import pickle
from functools import partial
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import coevo

DATA = Path(__file__).parents[2] / "tests" / "data"


def outbreaks(**options):
    star = nx.star_graph([("hub", 0), 1, 2, 3, 4])
    return coevo.run(
        "sir", network=star, states={("hub", 0): "I"}, params={"w": 0}, t_end=float("inf"), runs=200, **options
    )


def test_outcomes_and_risks_are_frames_of_the_same_realizations(tmp_path):
    result = outbreaks(outcomes=True, node_risk=True, given="R > 1", events=tmp_path / "log.csv", event_runs=range(200))
    major = result.outcomes.query("given == 1")
    assert result.record["given_share"]["runs"] == len(major) == (result.outcomes["R"] > 1).sum()
    assert list(result.node_risk["node"]) == [("hub", 0), 1, 2, 3, 4]
    assert result.node_risk["R"].sum() == pytest.approx(major["R"].mean())
    assert result.histograms.query("outcome == 'R'")["runs"].sum() == 200

    infections = pd.read_csv(tmp_path / "log.csv").query("kind == 'contact'")
    assert len(infections) == result.outcomes["fired_1"].sum()
    assert infections["partner"].nunique() == 1  # the tree is the star


def test_a_result_survives_pickling_whole(tmp_path):
    result = outbreaks(outcomes=True, keep_networks=[3])
    copy = pickle.loads(pickle.dumps(result))
    pd.testing.assert_frame_equal(copy.outcomes, result.outcomes)
    assert (copy.summary, copy.notes, copy.record) == (result.summary, result.notes, result.record)
    assert nx.utils.graphs_equal(copy.networks[3], result.networks[3])
    copy.save(tmp_path / "saved")
    assert (tmp_path / "saved" / "network.graphml").exists()


def test_the_sample_of_a_pickle_still_opens():
    assert len(pickle.loads((DATA / "result-format-1.pickle").read_bytes()).outcomes) == 6


def test_results_come_back_from_other_processes():
    simulate = partial(coevo.run, nodes=50, t_end=1, runs=2, progress=False)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        (result,) = pool.map(simulate, ["sis"])
    pd.testing.assert_frame_equal(result.ensemble, simulate("sis").ensemble)


def test_false_turns_off_a_switch_of_a_study(tmp_path):
    coevo.sweep("sis", vary="p=0.5,1", nodes=30, t_end=1, hysteresis=True, out=tmp_path)
    assert "direction" in coevo.sweep(tmp_path / "run.json").ensemble
    assert "direction" not in coevo.sweep(tmp_path / "run.json", hysteresis=False).ensemble


def test_the_name_of_a_column_may_hold_commas(tmp_path):
    (tmp_path / "net.csv").write_text('when,"who, first","who, ""second"""\n1,a,b\n2,b,c\n')
    counts = coevo.count("sis", network=tmp_path / "net.csv", columns=["who, first", 'who, "second"'], init={"I": 0})
    assert (counts["S"][0], counts["SS"][0]) == (3, 4)
