"""Run episweep's jobs, load their results as xarray datasets, and draw them.

    result = episweep.run("zombie-heatmap.toml")
    episweep.plot(result, at={"mu": [2, 5]}).save("cuts.pdf")
"""

from .boundaries import boundary
from .combine import combine
from .figure import Picture
from .plotting import animate, plot
from .result import InputError, ResultWarning, load
from .running import Plan, plan, refine, run, threshold
from .selection import select

__all__ = ["InputError", "Picture", "Plan", "ResultWarning", "animate", "boundary", "combine",
           "load", "plan", "plot", "refine", "run", "select", "threshold"]
