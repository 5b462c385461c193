"""The straight line through a curve on log-log axes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Optional

import numpy as np

from .result import Floats


@dataclass(frozen=True)
class PowerLaw:
    """y = amplitude * x**exponent, fitted from x = start to stop."""

    amplitude: float
    exponent: float
    determination: float  #: r squared
    start: float
    stop: float
    points: int

    @property
    def merit(self) -> tuple[int, float]:
        """Higher is straighter. A curve that ends early, by dying out, loses to any that lasts."""
        return self.points, self.determination


def fit_power_law(x: Floats, y: Floats, window: slice) -> Optional[PowerLaw]:
    """Unweighted least squares of ln y on ln x, as in eqs. 4.8 and 4.9 of Cruz (2013).

    It uses the points in the closed `window` of x that have logarithms, and needs three.
    """
    low = -np.inf if window.start is None else window.start
    high = np.inf if window.stop is None else window.stop
    used = (x > 0) & (y > 0) & (x >= low) & (x <= high)
    if used.sum() < 3:
        return None
    u, v = np.log(x[used]), np.log(y[used])
    slope, intercept = np.polyfit(u, v, 1)
    determination = 1 - np.var(v - slope * u) / np.var(v) if np.ptp(v) > 0 else 0
    return PowerLaw(float(np.exp(intercept)), float(slope), float(determination),
                    float(x[used][0]), float(x[used][-1]), int(used.sum()))
