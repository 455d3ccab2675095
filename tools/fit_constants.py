"""Prints the polynomials of src/shader/ir/functions.h, each with its greatest error."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]


def fit(name: str, x: Numbers, wanted: Numbers, weight: Numbers, terms: int) -> None:
    """Lawson's method: least squares, with more weight each time where the error was greatest."""
    powers = np.vander(x, terms, increasing=True) * weight[:, None]
    emphasis = np.ones_like(x)
    for _ in range(500):
        root = np.sqrt(emphasis)
        found = np.linalg.lstsq(powers * root[:, None], wanted * weight * root, rcond=None)[0]
        error = np.abs(powers @ found - wanted * weight)
        emphasis *= error / error.max() + 1e-12
        emphasis /= emphasis.max()
    print(f"{name}: {', '.join(f'{value:.9g}f' for value in found)}; error {error.max():.1e}")


def fit_odd(name: str, function: Callable[[Numbers], Numbers], reach: float, terms: int) -> None:
    """For f(x) = x + x^3 p(x^2), to a relative error."""
    x = np.linspace(reach / 100, reach, 4000)
    fit(name, x * x, (function(x) - x) / x**3, x**3 / function(x), terms)


def main() -> None:
    fit_odd("sine", np.sin, np.pi / 2, 4)
    fit_odd("arctangent", np.arctan, 1, 8)
    fit_odd("hyperbolic arctangent", np.arctanh, 3 - 2 * np.sqrt(2), 3)

    x = np.linspace(-0.5, 0.5, 4000)  # 2^x = 1 + x p(x)
    fit("power of two", x, (2**x - 1) / x, np.abs(x) / 2**x, 6)


if __name__ == "__main__":
    main()
