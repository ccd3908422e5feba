"""Results that a release pickled open whole. store_results.py made the files: never remake them."""

import pickle
from dataclasses import asdict
from pathlib import Path

import pytest
from store_results import protocols, simulated_prices
from test_release import assert_holds

import lppls_core as lc
from lppls_core.display.words import p_text

HERE = Path(__file__).parent
FIRST = ("stated", "published", "change point")
LATER = ("78c4db8", "23dd6dd", "609cdab")
CASES = [("ff9b61f", name) for name in FIRST]
CASES += [(release, name) for release in LATER for name in protocols()]
CASES += [("609cdab", "tools")]


@pytest.fixture(params=CASES, ids=" ".join)
def stored(request):
    release, name = request.param
    return pickle.loads((HERE / f"{release}.pickle").read_bytes())[name] | {"name": name}


@pytest.mark.filterwarnings("ignore:The model ends")
def test_a_stored_result_keeps_its_answers_also_when_stored_again(stored):
    for kept in (stored, pickle.loads(pickle.dumps(stored))):
        result, answers = kept["result"], kept["answers"]
        values = result.to_dict()
        if "posterior" in values:  # it now lists the starts that a filter had ruled out, at 0
            weighed = {row["start"] for row in answers["result"]["posterior"]}
            values["posterior"] = [row for row in values["posterior"] if row["start"] in weighed]
        assert_holds(values, answers["result"], corrected=["pattern"])
        assert_holds(kept["assessment"].to_dict(), answers["assessment"])
        assert [str(tau) for tau in result.stability] == answers["stability"]
        prediction = result.fit.predict(["2020-06-01", "2020-06-17"])
        assert list(prediction) == pytest.approx(answers["prediction"])


@pytest.mark.slow
def test_every_member_of_a_stored_result_works(stored):
    result, assessment = stored["result"], stored["assessment"]
    for value in (result, result.fit, assessment):
        for name in dir(value):
            getattr(value, name)
    assert str(result.tau.date()) in result.summary()
    assert p_text(assessment.p_value) in assessment.summary()
    assert [len(plot().axes) for plot in (result.plot, assessment.plot)] == [2, 2]
    assert lc.assess(result, resamples=19, progress=False).interval[0] < result.t2


def test_a_stored_protocol_equals_today_s_and_runs(stored):
    protocol = stored["protocol"]
    expected = protocols().get(stored["name"], protocols()["stated"])
    if stored["name"] == "published":  # it has been corrected since: see docs/upgrading.md
        bounds = {name: getattr(protocol, name) for name in ("m", "omega", "tc")}
        expected = expected.replace(**bounds, dof=8, truncate=False)
    assert protocol == expected
    assert vars(protocol).keys() == vars(expected).keys()
    if protocol.rule == "lagrange":
        again = lc.find_inception(simulated_prices(), None, protocol)
        assert (again.tau, again.lam) == (
            stored["result"].tau,
            pytest.approx(stored["result"].lam, 1e-2),
        )
    assert lc.find_inception(simulated_prices(), None, protocol).protocol.rule == protocol.rule


def test_a_stored_result_has_the_fields_that_results_have_had(stored):
    assert asdict(stored["result"]).keys() >= {"tau", "t2", "lam", "windows", "regularised"}


def test_a_stored_lagrange_step_keeps_its_values():
    stored = pickle.loads((HERE / "609cdab.pickle").read_bytes())["lagrange"]
    assert (stored.lam, stored.length) == (pytest.approx(0.061), 30)
    assert "30" in repr(stored)
    assert stored.plot().axes


@pytest.mark.parametrize("release", ["23dd6dd", "609cdab"])
def test_a_stored_history_keeps_its_episodes(release):
    stored = pickle.loads((HERE / f"{release}.pickle").read_bytes())["history"]
    history = pickle.loads(pickle.dumps(stored["history"]))
    assert len(stored["answers"]["episodes"]) >= 2
    assert_holds(history.to_dict(), stored["answers"])
    assert history.answer[:30] in history.summary()
    assert history.plot().axes
