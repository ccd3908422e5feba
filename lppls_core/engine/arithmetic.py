"""Branch-free arithmetic that the compiler can turn into vector instructions on any processor.

A call to the C library's log, exp, sin or cos keeps a loop scalar. These versions are truncated
Taylor series after the usual range reduction, good to about 1e-13 on the engine's arguments.
"""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from .jit import inline

Triple = tuple[float, float, float]
Symmetric = tuple[float, float, float, float, float, float]  # lower triangle of a 3 × 3, by rows
COLLINEAR = 1e-11  # a basis function with less of its sum of squares to itself adds only noise

_EXP = np.array([1 / math.factorial(k) for k in range(12)])
_ATANH = np.array([2 / (2 * k + 1) for k in range(9)])
_SIN = np.array([(-1) ** k / math.factorial(2 * k + 1) for k in range(9)])
_COS = np.array([(-1) ** k / math.factorial(2 * k) for k in range(10)])
_LN2 = math.log(2)
_TWO_52 = 2.0**52  # adding it to a small whole number leaves that number in the lowest bits
_TWO_52_BITS = int(np.float64(_TWO_52).view(np.int64))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


def _bitcast(context: Any, value: Any) -> Any:
    """The bits of a float as an integer, or the reverse."""
    target = types.int64 if value == types.float64 else types.float64

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], context.get_value_type(target))

    return target(value), generate


_reinterpret: Any = intrinsic(_bitcast)


@inline
def _polynomial(coefficients: np.ndarray, x: float) -> float:
    total = coefficients[-1]
    for k in range(len(coefficients) - 2, -1, -1):
        total = total * x + coefficients[k]
    return total


@inline
def log(x: float) -> float:
    """Natural logarithm of a positive, normal number."""
    bits = _reinterpret(x)
    biased = (bits - _ROOT_HALF_BITS + (1023 << 52)) >> 52
    mantissa = _reinterpret(bits - ((biased - 1023) << 52))  # between √½ and √2
    power = np.floor(_reinterpret(biased | _TWO_52_BITS) - (_TWO_52 + 1023))
    z = (mantissa - 1) / (mantissa + 1)
    return power * _LN2 + z * _polynomial(_ATANH, z * z)


@inline
def exp(x: float) -> float:
    """Exponential, for |x| < 700."""
    power = np.rint(x / _LN2)
    scale = _reinterpret(_reinterpret(power + (_TWO_52 + 1023)) << 52)
    return scale * _polynomial(_EXP, x - power * _LN2)


@inline
def cos_sin(x: float) -> tuple[float, float]:
    """Cosine and sine, from those of half the angle."""
    half = 0.5 * x - math.pi * np.rint(x / math.tau)
    c, s = _polynomial(_COS, half * half), half * _polynomial(_SIN, half * half)
    return 1 - 2 * s * s, 2 * s * c


@inline
def factor(a: Symmetric) -> Symmetric:
    """The LDLᵀ factors of a symmetric 3 × 3 matrix, with D on the diagonal."""
    l10, l20 = a[1] / a[0], a[3] / a[0]
    d1 = a[2] - l10 * a[1]
    l21 = (a[4] - l20 * a[1]) / d1
    return a[0], l10, d1, l20, l21, a[5] - l20 * a[3] - l21 * l21 * d1


@inline
def solve(f: Symmetric, b: Triple) -> Triple:
    """Solve a x = b, given ``f = factor(a)``."""
    z1 = b[1] - f[1] * b[0]
    x2 = (b[2] - f[3] * b[0] - f[4] * z1) / f[5]
    x1 = z1 / f[2] - f[4] * x2
    return b[0] / f[0] - f[1] * x1 - f[3] * x2, x1, x2


@inline
def dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def centre(products: Triple, mean: Triple, total: float) -> Triple:
    """Σ v·(f, g, h) with the means of f, g and h removed; ``total`` is Σ v."""
    return (
        products[0] - mean[0] * total,
        products[1] - mean[1] * total,
        products[2] - mean[2] * total,
    )


@inline
def normal_matrix(n: int, sums: Triple, products: Symmetric) -> tuple[Triple, Symmetric, bool]:
    """Means of f, g and h, their factored centred cross-products, and whether those are regular."""
    mean = (sums[0] / n, sums[1] / n, sums[2] / n)
    ff, fg, fh = centre((products[0], products[1], products[3]), mean, sums[0])
    _, gg, gh = centre((products[1], products[2], products[4]), mean, sums[1])
    f = factor((ff, fg, gg, fh, gh, products[5] - mean[2] * sums[2]))
    waves = COLLINEAR * (products[2] + products[5])
    return mean, f, (f[0] > COLLINEAR * products[0]) & (f[2] > waves) & (f[5] > waves)
