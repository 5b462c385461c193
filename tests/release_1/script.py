"""A script on every name that the Python package of release 1.0 offers: script.py RESULT..."""

import sys

import episweep

results = [episweep.load(path) for path in sys.argv[1:]]
grid = episweep.combine(results)
print("axes", grid.attrs["axes"], "infected", grid["infected"].values.tolist())

part = episweep.select(results[0], {"ZETA": [0, 30], "t": slice(2, 3)})
print("selected", part["infected_series"].values.tolist())

picture = episweep.plot(results[0], "series", observables="infected", at={"zeta": 10}, log="y")
assert isinstance(picture, episweep.Picture)
print("drawn", picture.axes[0].get_yscale(), picture.axes[0].lines[0].get_ydata().tolist())
picture.save("series.pdf")
episweep.animate(sys.argv[1], "lattice.gif", at={"zeta": 10}, fps=2, dpi=30)
for name in ("series.pdf", "lattice.gif"):
    with open(name, "rb") as file:
        print("saved", file.read(4))

try:
    episweep.select(results[0], {"zeta": 11})
except episweep.InputError:
    print("refused a value that is not on its axis")
