import signal
import subprocess
import sys
import threading
import time
import tomllib

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import coevo

SMALL = {"nodes": 100, "t_end": 1, "dt": 0.25, "runs": 5}
ENDLESS = {"nodes": 200, "t_end": 1, "runs": 10**9, "backend": "cpu"}


def assert_same(frame, table):
    pd.testing.assert_frame_equal(frame, table, check_dtype=False, rtol=1e-13)


def test_each_function_gives_the_command_lines_numbers(printed, tmp_path):
    graph = nx.karate_club_graph()
    nx.write_graphml(graph, tmp_path / "karate.graphml")
    karate = "--network karate.graphml --init I=0.5"
    given = {"network": graph, "init": {"I": 0.5}}

    result = coevo.run("sis", params={"p": 1, "w": 0.1}, t_end=5, runs=100, seed=3, chains=["III"], **given)
    assert_same(result.ensemble, printed("run sis --t-end 5 --runs 100 --seed 3 --chains III --out r", karate))
    assert_same(result.meanfield, pd.read_csv(tmp_path / "r/meanfield.csv"))
    assert_same(result.closures, pd.read_csv(tmp_path / "r/closures.csv"))
    assert_same(coevo.load(tmp_path / "r").closures, result.closures)

    assert_same(coevo.count("sis", **given), printed("count sis", karate))
    assert_same(coevo.solve("sis", theory="triples", **given), printed("solve sis --theory triples", karate))
    swept = coevo.sweep("sis", vary={"w": np.array([0.5, 2]), "p": "1:2:2"}, t_end=4, **given)
    assert_same(swept.ensemble, printed("sweep sis --vary w=0.5,2 --vary p=1:2:2 --t-end 4", karate))
    branched = coevo.branch("sis", vary="p=0.05:1", theory="homogeneous")
    assert_same(branched.branches, printed("branch sis --vary p=0.05:1 --theory homogeneous"))


def test_a_model_is_a_name_a_path_a_dict_or_a_study(command, tmp_path):
    text = command("models sirs").stdout
    (tmp_path / "mine.toml").write_text(text)
    (tmp_path / "study.toml").write_text('format = 1\nmodel = "sirs"\nruns = 99\n')
    model = tomllib.loads(text)
    del model["format"]
    expected = coevo.run("sirs", init={"I": 0.2}, **SMALL).ensemble
    for other in (tmp_path / "mine.toml", model, tmp_path / "study.toml"):
        assert_same(coevo.run(other, init={"I": 0.2}, **SMALL).ensemble, expected)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"params": {"q": 1}}, "--set q=1"),
        ({"runs": 2.5}, "--runs 2.5"),
        ({"t_ned": 1}, "--t-ned 1"),
        ({"network": "missing"}, "--network missing"),
        ({"seed": -1}, "--seed=-1"),
    ],
)
def test_bad_input_raises_the_command_lines_message(command, options, flags):
    with pytest.raises(ValueError) as raised:
        coevo.run("sis", **options)
    assert command("run sis", flags).stderr.splitlines()[-1] == f"coevo: {raised.value}"


def test_a_saved_result_loads_and_repeats_and_is_replaced_only_by_force(printed, tmp_path):
    graph = nx.relabel_nodes(nx.cycle_graph(9), lambda node: (node, "é <b>"))
    result = coevo.run("sis", network=graph, states={(0, "é <b>"): "I"}, t_end=1, keep_runs=True, keep_networks=1)
    result.save(tmp_path / "a")
    with pytest.raises(ValueError, match="already exists"):
        result.save(tmp_path / "a")
    result.save(tmp_path / "a", force=True)
    loaded = coevo.load(tmp_path / "a")
    assert_same(loaded.runs, result.runs)
    assert loaded.networks[1].number_of_edges() == 9
    loaded.save(tmp_path / "b")
    assert_same(printed("run b/run.json"), result.ensemble)


def test_a_closure_is_scored_afterwards_as_it_would_have_been_at_once():
    mine = "mine: ISI = IS + 0.9 * IS^2 / S"
    later = coevo.run("sis", **SMALL).score(mine).query("closure == 'mine'")
    at_once = coevo.run("sis", closure=mine, **SMALL).closures.query("closure == 'mine'")
    assert list(later["error"]) == pytest.approx(list(at_once["error"]))
    assert len(later) == 5


def test_plots_draw_the_tables():
    result = coevo.run("sis", theory="triples", **SMALL)
    drawn = [list(line.get_ydata()) for line in result.plot("I").lines]
    assert list(result.ensemble["I"]) in drawn
    assert list(result.meanfield["I"]) in drawn
    with pytest.raises(ValueError, match="does not hold"):
        result.plot("III")
    assert coevo.sweep("sis", vary=["w=0.1,1,10", "p=1,2"], **SMALL).plot().get_xscale() == "log"
    assert coevo.branch("sis", vary="p=0.05:1", theory="homogeneous").plot("I").get_xlabel() == "p"


def test_the_display_keeps_users_text_as_text(tmp_path):
    path = tmp_path / "<script>.txt"
    path.write_text("1 2\n")
    page = coevo.run("sis", network=path, t_end=1)._repr_html_()
    assert "&lt;script&gt;.txt" in page
    assert "<script>" not in page


def test_other_threads_run_meanwhile_and_an_exception_from_progress_ends_the_work():
    ticks = []
    stop = threading.Event()

    def tick():
        while not stop.wait(0.002):
            ticks.append(time.monotonic())

    seen = []

    def progress(_share):
        seen.append(len(ticks))
        if len(seen) == 4:
            raise LookupError

    thread = threading.Thread(target=tick)
    thread.start()
    with pytest.raises(LookupError):
        coevo.run("sis", progress=progress, **ENDLESS)
    stop.set()
    thread.join()
    # Were the GIL held but for the callbacks, the thread could tick at most once in each.
    assert seen[-1] - seen[0] > len(seen)


def test_ctrl_c_interrupts_and_keeps_what_is_finished():
    script = f"""
import coevo
try:
    coevo.run("sis", **{ENDLESS})
except KeyboardInterrupt as interrupt:
    print(interrupt.result.record["partial"], interrupt.result.ensemble["I"][0])
"""
    default_handler = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    line = [sys.executable, "-c", default_handler + script]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert b"coevo" in child.stderr.read(6)  # the progress bar
        child.send_signal(signal.SIGINT)
        assert child.communicate()[0] == b"True 180.0\n"
