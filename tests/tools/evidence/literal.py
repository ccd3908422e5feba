"""The equations of docs/evidence.md and docs/likelihood.md, written out slowly and literally.

It shares no code and no constant with the package. Position t of an array is the pages' index t, so
an array of returns begins with an unused entry.
"""

import math
from functools import cache
from itertools import combinations, pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import logsumexp
from scipy.stats import linregress, multivariate_normal, norm


def moving_average(q, h):
    return gaussian_filter1d(q, h, mode="reflect", truncate=4)


def local_variance(q, overall):
    return 0.7 * moving_average(q, 10) + 0.29 * moving_average(q, 80) + 0.01 * overall


def least_squares(columns, target, w):
    """The coefficients and the residuals."""
    design = np.column_stack(columns)
    root = np.sqrt(w)
    coefficients = np.linalg.lstsq(root[:, None] * design, root * target, rcond=None)[0]
    return coefficients, target - design @ coefficients


def regress(r, columns, w, least=-0.98):
    """ρ and the residuals of equation 1 or 9. The columns are for t = 2, ..., n."""
    rho = least_squares([*columns, r[1:-1]], r[2:], w)[0][-1]
    rho = min(max(rho, least), 0.98)
    return rho, least_squares(columns, r[2:] - rho * r[1:-1], w)[1]


class NullModel:
    """Equations 1 to 7."""

    def __init__(self, r, f):
        self.r = r
        self.n = n = len(r) - 1
        self.m = m = n - 1
        most = min(round(f), 13) if f and f >= 1 and n >= 3 * f else 1
        angle = 2 * np.pi * (np.arange(n + 1) - 1) / (f or 1)
        waves = [wave(j * angle) for j in range(1, 7) for wave in (np.cos, np.sin)]
        c = [np.ones(n + 1), *waves]
        later = [column[2:] for column in c]

        first_weights = self.weights(regress(r, later[:most], np.ones(m))[1])
        fits = {k: regress(r, later[:k], first_weights) for k in [*range(1, most, 2), most]}
        bic = {k: m * np.log(first_weights @ e**2) + k * np.log(m) for k, (_, e) in fits.items()}
        self.k = k = min(bic, key=bic.get)
        self.calendar = later[:k]
        self.rho, self.shocks = fits[k]
        self.w = self.weights(self.shocks)
        b = least_squares([column[1:] for column in c[:k]], r[1:], np.ones(n))[0]
        self.s = sum((b[j] * c[j] for j in range(1, k)), np.zeros(n + 1))

    def weights(self, e):
        overall = np.mean(e**2) + 1e-10 * np.mean(self.r[1:] ** 2)
        return 1 / (local_variance(e**2, overall) + e**2 / 6)


class BubbleTest(NullModel):
    """Equations 8 to 16."""

    def __init__(self, r, f):
        super().__init__(r, f)
        shortest = min(max(self.m / 40, 3), 20)
        ratio = 0.8 * self.m / shortest
        self.lengths = sorted({int(shortest * ratio ** (i / 15) + 1e-9) for i in range(16)})
        self.stretches = [(L, gamma) for gamma in (0.5, 2) for L in self.lengths]
        fits = [regress(r, [*self.calendar, self.g(*each)], self.w) for each in self.stretches]
        best_rho, _ = min(fits, key=lambda fit: self.w @ fit[1] ** 2)
        self.least = math.exp(-1 / 12) if best_rho > 0.75 else -0.98

    def g(self, L, gamma):
        t = np.arange(2, self.n + 1)
        return np.where(t > self.n - L, np.exp(-gamma * (self.n - t) / L), 0)

    def scores(self, r):
        n, w, s = self.n, self.w, self.s
        nu = self.m - self.k - 1
        rho, residuals = regress(r, self.calendar, w, self.least)
        rss_0 = w @ residuals**2

        @cache
        def zeta(A, B):
            t = np.arange(n - A + 1, n - B + 1)
            move = np.sum(r[t] - s[t] - rho * (r[t - 1] - s[t - 1]))
            return move / math.sqrt(rss_0 / nu * np.sum(1 / w[t - 2]))

        found = []
        for L, gamma in self.stretches:
            g = self.g(L, gamma)
            rss = w @ regress(r, [*self.calendar, g], w, self.least)[1] ** 2
            z = math.sqrt(nu * math.log(max(rss_0 / rss, 1)))
            net_g = least_squares(self.calendar, g, w)[1]
            e = np.sum(w * net_g * r[2:]) / math.sqrt(w @ net_g**2)
            a = np.sum(w * g * (r - s)[2:]) / math.sqrt(w @ g**2)
            kappa = min(max(a / e, 0), 1)
            parts = list(combinations([0, *(A for A in self.lengths if A <= L)], 2))
            clearest = max(0, *(np.sign(e) * zeta(A, B) for B, A in parts))
            lasting = max(0, *(np.sign(e) * zeta(A, B) for B, A in parts if B == 0))
            penalty = 2 * max(clearest - lasting - 0.5, 0)
            found.append(np.sign(e) * max(kappa * z - penalty, 0))
        return np.array(found)

    def statistic(self, r):
        prior = np.array([L**0.75 for L, _ in self.stretches])
        return logsumexp(self.scores(r) ** 2 / 2, b=prior / prior.sum())

    def samples(self, count, seed):
        rng = np.random.default_rng(seed)
        n, m, r, s = self.n, self.m, self.r, self.s
        shocks = [None, r[1] - s[1] - np.mean((r - s)[1:]), *self.shocks]
        while count:
            size = min(20000 // (n + 1) + 1, count)
            count -= size
            mean = self.rho + (1 + 3 * self.rho) / m
            rhos = rng.normal(mean, math.sqrt((1 - self.rho**2) / m), size)
            minus = rng.integers(2, size=(size, n), dtype=np.int8)
            for rho, is_minus in zip(np.clip(rhos, self.least, 0.98), minus, strict=True):
                u = np.zeros(n + 1)
                for t in range(1, n + 1):
                    u[t] = rho * u[t - 1] + (-shocks[t] if is_minus[t - 1] else shocks[t])
                drift = np.average((r - s - u)[2:], weights=self.w)
                yield drift + s + u


def p_value(observed, resampled, least_scale):
    """Equations 17 and 18."""
    T = [None, *sorted(resampled, reverse=True)]
    N = len(resampled)
    R = 1 + sum(each >= observed for each in resampled)
    J = (N + 1) // 20
    if R > J:
        return R / (N + 1)
    sigma = max(sum(T[1 : 2 * J + 1]) / (2 * J) - T[2 * J + 1], least_scale)
    return J / (N + 1) * math.exp(-(observed - T[J]) / sigma)


def bsadf(y):
    """Equation 19."""
    n = len(y) - 1
    shortest = math.floor((n + 1) * (0.01 + 1.8 / math.sqrt(n + 1)))
    fits = [linregress(y[n - W : n], np.diff(y[n - W :])) for W in range(shortest, n + 1)]
    return max(fit.slope / fit.stderr for fit in fits)


# The change-point estimator.

MEMORIES = [0.9999999, 0.99, 0.97, 0.92, 0.7, 0]
IN_LEAD_IN = [0.8, 0.06, 0.06, 0.04, 0.02, 0.02]
IN_BUBBLE = [0.6, 0.14, 0.12, 0.08, 0.03, 0.03]
EARLIER = [(0.5, 0, 0.5), (0.42, 0, 2.5), (0.07, 0, 10), (0.01, 0, 60)]
LAST = [(0.72, 0, 0.5), (0.27, -2.5, 1.25), (0.01, 2.5, 1.25)]
BUBBLE = [(0.45, 3.5, 1.2), (0.45, 6.5, 2.2), (0.09, 16, 6), (0.01, 60, 50)]
GROWTH = [(0.88, 1.05, 0.45), (0.12, 5.5, 0.3)]
AGE = [(0.92, 1.35, 0.7), (0.08, 0.17, 0.6)]


def whitened(y, rho):
    """Equation 2."""
    before = [2 * y[0] - y[1], *y[:-1]]
    return np.array([now - rho * then for now, then in zip(y, before, strict=True)])


def step_variance(x):
    """Equation 3."""
    d = np.diff(x)
    q = (d - moving_average(d, 30)) ** 2
    local = local_variance(q, np.mean(d**2))
    return np.array([6 * local[0] / 7, *(6 * local + q) / 7])


def segment(x, v, g, a, b, memory_prior, mixture, sign):
    """ln Σ P(φ) L̄, from the full covariance matrix of model (4), without equations 5 to 8."""
    t = np.arange(a, b + 1)
    shape = math.sqrt(v[a + 1 : b + 1].sum()) * (g[t[1:]] - g[a]) / (g[b] - g[a])
    data = x[t[1:]] - x[a]
    terms = []
    for phi, memory_weight in zip(MEMORIES, memory_prior, strict=True):
        response = np.tril(phi ** np.abs(t[:, None] - t))  # of the noise, to each earlier shock
        shocks = v[t] * (1 + phi) / 2
        shocks[0] /= 1 - phi**2
        since_a = response[1:] - response[0]
        noise = since_a * shocks @ since_a.T
        for weight, mean, deviation in mixture:
            covariance = noise + deviation**2 * np.outer(shape, shape)
            density = multivariate_normal.logpdf(data, sign * mean * shape, covariance)
            terms.append(math.log(memory_weight * weight) + density)
    return logsumexp(terms) + (b - a) / 2 * math.log(2 * math.pi)


def lead_in(x, v, tau, typical_age, sign):
    """ln F of equations 9 and 10, as a sum over every set of breaks."""
    if tau == 0:
        return 0
    n = len(x) - 1
    xi = 1 / (0.6 * typical_age)
    spacing = math.ceil(n / 54)

    @cache
    def regime(a, b):
        mixture = LAST if b == tau else EARLIER
        return segment(x, v, np.arange(n + 1), a, b, IN_LEAD_IN, mixture, sign) - xi * (b - a)

    possible = range(spacing, tau, spacing)
    terms = [
        count * math.log(xi * spacing) + sum(regime(a, b) for a, b in pairwise((0, *breaks, tau)))
        for count in range(len(possible) + 1)
        for breaks in combinations(possible, count)
    ]
    return logsumexp(terms)


def h(z, mixture):
    """Equation 11."""
    return sum(w / s * math.exp(-(math.log(z / mid) ** 2) / (2 * s**2)) for w, mid, s in mixture)


def growing_drift(x, v, tau, starts, sign):
    """ln G of equation 12."""
    n = len(x) - 1
    weights = {1e9: math.exp(-9)}
    kappa = (n - max(starts)) / 2
    while kappa < 5 * (n - min(starts)):
        weights[kappa] = h((n - tau) / kappa, GROWTH)
        kappa *= 2**0.45
    trends = [np.expm1((np.arange(n + 1) - n) / kappa) for kappa in weights]
    terms = [segment(x, v, g, tau, n, IN_BUBBLE, BUBBLE, sign) for g in trends]
    return logsumexp(terms, b=list(weights.values())) - math.log(sum(weights.values()))


def log_periodic(x, v, tau, c, sign):
    """ln H of equations 13 and 14. The curve c begins at τ."""
    age = len(c) - 1
    e = x[tau:] - c
    v = v[tau + 1 :]
    theta = (c[-1] - c[0]) / math.sqrt(v.sum())
    prior = logsumexp(
        [math.log(w) + norm.logpdf(theta, sign * mean, math.hypot(1, s)) for w, mean, s in BUBBLE]
    )
    terms = []
    for phi, weight in zip(MEMORIES, IN_BUBBLE, strict=True):
        fit = norm.logpdf(e[1:] - phi * e[:-1], 0, np.sqrt(v * (1 + phi) / 2)).sum()
        penalty = 5 + 3 * math.log(8 + (age * (1 - phi) / 2) ** 2)
        terms.append(math.log(weight) + fit - penalty)
    return logsumexp(terms) + prior + (age + 1) / 2 * math.log(2 * math.pi)


def crash_weight(y, tau):
    """Equation 16."""
    drawdown = max(y[i] - y[j] for i in range(tau, len(y)) for j in range(i, len(y)))
    return 1 / (1 + (drawdown / (0.7 * max(y[-1] - y[tau], drawdown / 10 + 1e-12))) ** 6)


def log_joint(y, tau, starts, typical_age, rho, coarse, curve):
    """ln J of equation 17. The curve begins at τ."""
    n = len(y) - 1
    age_prior = h((n - tau) / typical_age, AGE) / (n - tau)
    terms = []
    for eta, weight in [(0, 0.6), (0.7, 0.4)] if coarse else [(0, 1)]:
        inflation = eta * np.arange(n + 1) * (y[n] - y[0]) / n
        x = whitened(y - inflation, rho)
        c = whitened(curve - inflation[tau:], rho)
        v = step_variance(x)
        for sign in (1, -1):
            kinds = growing_drift(x, v, tau, starts, sign), log_periodic(x, v, tau, c, sign)
            prior = age_prior * weight * crash_weight(sign * y, tau)
            terms.append(math.log(prior) + lead_in(x, v, tau, typical_age, sign) + logsumexp(kinds))
    return (1.3 if coarse else 1) * logsumexp(terms)
