"""Load episweep's result files as xarray datasets, and draw them.

    result = episweep.load("zombie-heatmap.h5")
    episweep.plot(result, at={"mu": [2, 5]}).save("cuts.pdf")
"""

from .combine import combine
from .figure import Picture
from .plotting import animate, plot
from .result import InputError, ResultWarning, load
from .selection import select

__all__ = ["InputError", "Picture", "ResultWarning", "animate", "combine", "load", "plot",
           "select"]
