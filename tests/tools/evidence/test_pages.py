"""The two pages' constants and worked examples are those of the code.

The examples are a regression check. test_equations.py checks that the code is right.
"""

import re
from pathlib import Path

import numpy as np
import pytest

from lppls_tools.evidence import (
    bootstrap,
    bubble,
    bubble_test,
    lead_in,
    noise,
    posterior,
    priors,
    segments,
    stretches,
)
from lppls_tools.rules import spans, weighed

DOCS = Path(__file__).parents[3] / "docs"
MODULES = [bootstrap, bubble, bubble_test, lead_in, noise, posterior, priors, stretches, weighed]
CONSTANTS = {name: value for module in MODULES for name, value in vars(module).items()}


def section(page, heading):
    text = (DOCS / page).read_text(encoding="utf-8")
    return text.split(f"## {heading}\n")[1].split("\n## ")[0]


def table(text):
    """The cells of each row below the header."""
    return [line[2:-2].split(" | ") for line in text.splitlines() if line.startswith("| ")][2:]


def numbers(cell):
    return re.findall(r"-?\d+(?:\.\d+)?(?:e\d+)?", cell.replace("−", "-"))


def run_example(page):
    code = section(page, "A worked example").split("```")[1].removeprefix("python")
    variables = {}
    exec(code, variables)
    return variables


def example_of_the_test():
    example = run_example("evidence.md")
    evidence = example["evidence"]
    market = noise.SteadyMarket.fit(np.diff(example["y"]), 12)
    tried = stretches.Stretches(market)
    lengths = list(tried.distinct_lengths)
    observed = tried.sums(market.returns[None])
    least = stretches.least_autocorrelation(observed)
    rho, steady_rss = observed.without_bubble().regress(least)
    sample = next(bootstrap.wild_bootstrap(market, 199, np.random.default_rng(0), least))[0]

    def stretch(returns, j):
        sums = tried.sums(returns[None])
        steps = [tried.z_scores(sums, least), sums.excess, sums.move]
        steps += [tried.ended_penalty(sums, least), tried.scores(sums, least)]
        return [step[0, j] for step in steps]

    return {
        "The last log price": [example["y"][-1]],
        r"$k$ and $\hat\rho$": [market.calendar.shape[1], market.autocorrelation],
        "$s_1$, $w_2$ and $w_n$": [market.season[0], market.weights[0], market.weights[-1]],
        "The lengths": lengths,
        r"$\rho_{\min}$, $\rho_0$ and $\mathrm{RSS}_0$": [least, rho[0, 0], steady_rss[0, 0]],
        r"$z$, $e$, $a$, $D$ and $Z$ for $L = 37$, $\gamma = 0.5$": stretch(market.returns, 10),
        r"The same for $L = 95$, $\gamma = 2$": stretch(market.returns, -1),
        "$T$, the direction and the length": [
            evidence.statistic,
            evidence.direction,
            evidence.rows,
        ],
        "The first sample's first return, last return and $T$": [
            *sample[[0, -1]],
            evidence.surrogates[0],
        ],
        r"Its $z$, $e$, $a$, $D$ and $Z$ for $L = 3$, $\gamma = 0.5$": stretch(sample, 0),
        r"The same for $L = 23$, $\gamma = 0.5$": stretch(sample, 8),
        "$T_{(10)}$ and $p$": [np.sort(evidence.surrogates)[-10], evidence.p_value],
        "BSADF and its p-value": [evidence.psy_statistic, evidence.psy_p_value],
    }


def example_of_the_posterior():
    example = run_example("likelihood.md")
    starts = example["starts"]
    found = example["posterior"]
    market = noise.SteadyMarket.fit(np.diff(example["y"]), 12)
    y = posterior.without_season(example["y"], market.season)
    model = posterior.ChangePointModel(y, starts, 60.5, True, example["curves"])
    k = list(starts).index(84)
    x = posterior.whitened(y, 0.4)
    variance = posterior.step_variance(x)
    regime = segments.Segments(variance, np.array([0]), np.array([84]))
    parabola = regime.likelihood(x, np.arange(121.0)[None])
    bubbles = segments.Segments(variance, starts, np.full_like(starts, 120))
    return {
        r"$\hat\rho$, and $y_{84}$ without its season": [market.autocorrelation, y[84]],
        r"$\ln P(\tau)$, as the right side of (15)": [priors.log_age_prior(36, 60.5)],
        r"$\ln U$ for a rise and a fall": [
            priors.log_crash_weight(s * y, starts)[k] for s in (1, -1)
        ],
        "$x_0$, $x_n$, $10^6 v_0$ and $10^6 v_n$": [*x[[0, -1]], *1e6 * variance[[0, -1]]],
        r"$C$, $S$ and $I$ of one regime from 0 to τ, with $\varphi = 0.92$": [
            a[3, 0, 0] for a in parabola
        ],
        r"$\ln F$ for a rise and a fall": lead_in.log_lead_in(x, variance, starts, model.hazard)[
            :, k
        ],
        r"$\ln G$ for a rise and a fall": model.growing_drift.log_marginal(x, bubbles)[:, k],
        r"$\ln H$ for a rise and a fall": model.whitened_fits(0.4).log_marginal(0, bubbles)[:, k],
        r"$\ln J_\rho$, summed over both values of η": [model.log_joint(0.4)[k]],
        r"$P(\tau \mid y)$, summed over ρ too": [found.probability[k]],
        "The starts at which the total reaches 0.05, 0.5 and 0.95": starts[
            found.quantile([0.05, 0.5, 0.95])
        ],
    }


@pytest.mark.parametrize(
    ("page", "compute"),
    [("evidence.md", example_of_the_test), ("likelihood.md", example_of_the_posterior)],
)
def test_the_worked_example_is_right_to_its_last_digit(page, compute):
    printed = dict(table(section(page, "A worked example")))
    computed = compute()
    assert list(printed) == list(computed)
    for name, values in computed.items():
        for text, value in zip(numbers(printed[name]), values, strict=True):
            decimals = len(text.partition(".")[2])
            assert float(text) == pytest.approx(value, abs=0.51 * 10**-decimals), name


@pytest.mark.parametrize("page", ["evidence.md", "likelihood.md"])
def test_the_table_of_constants_has_the_values_of_the_code(page):
    rows = [row for row in table(section(page, "The constants")) if "`" in row[0]]
    assert len(rows) > 15
    for names, printed, *_ in rows:
        values = [CONSTANTS[name] for name in re.findall(r"`(\w+)`", names)]
        flat = [np.ravel(list(v.items()) if isinstance(v, dict) else v) for v in values]
        expected = np.concatenate(flat)
        assert list(map(float, numbers(printed))) == pytest.approx(expected, rel=1e-4), names


def test_the_table_of_ages_has_the_spans_of_the_code():
    text = section("likelihood.md", "The candidate starts").replace(",", "")
    printed = [
        tuple(int(numbers(cell)[0]) for cell in row[-2:]) for row in table(text.replace("| |", "|"))
    ]
    assert printed == list(spans.SPANS.values())
