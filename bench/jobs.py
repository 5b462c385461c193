"""The jobs that ratios.py times."""

import random
from dataclasses import dataclass
from pathlib import Path

from main_job import MAP


@dataclass(frozen=True)
class Job:
    title: str
    text: str
    points: int
    replicas: int  # enough for about a second
    plain: str | None  # the benchmark in plain_bench
    peer: str | None = None  # the function in peer.py
    before: int = 0  # the replicas for release 1.0, if it can run the job
    every_target: bool = False


def axis(name: str, first: float, last: float, step: float) -> str:
    return f"{name} = {{from = {first}, to = {last}, step = {step}}}\n"


def head(model: str, network: str) -> str:
    return f'model = "{model}"\nnetwork = "{network}"\n[parameters]\n'


def record(observable: str) -> str:
    return f'[record]\nobservables = ["{observable}"]\n'


def write_edge_list(folder: Path) -> None:
    """The file of the sparse job: 100,000 sites with a mean degree of 6."""
    site = random.Random(1).randrange
    rows = (f"{site(100_000)} {site(100_000)}\n" for _ in range(300_000))
    (folder / "edges.txt").write_text("".join(rows))


ZOMBIE = head("zombie", "erdos-renyi") + "N = 1024\n"
LATTICE = head("sir", "square") + "L = 240\n"
MOBILE = LATTICE + "dilution = 0.2\nmobility = 0.4\n"
SERIES = "steps = 500\n" + record("infected") + "series = true\n"
SIRS = (head("sirs", "erdos-renyi") + axis("b", 0.001, 0.2, 0.001) + 'N = 10000\nmu = 6\nc = 0.2\n'
        'waning = 0.05\ncontact = "per-edge"\ninitial_fraction = 0.1\nsteps = 200\n')

DISCRETE = (
    Job("zombie (b, μ) map", MAP, 201 * 101, 3, "map", "zombie", before=2, every_target=True),
    Job("the map with dilution 0.3, mobility 0.5", MAP + "dilution = 0.3\nmobility = 0.5\n",
        201 * 101, 1, "moving_map", before=1),
    Job("201 b × 8 μ, with series",
        ZOMBIE + axis("b", 0, 0.8, 0.004) + axis("mu", 4.6, 5.3, 0.1) + "[record]\nseries = true\n",
        201 * 8, 24, "along_b", before=24),
    Job("21 b × 21 μ", ZOMBIE + axis("b", 0, 0.8, 0.04) + axis("mu", 0, 10, 0.5),
        21 * 21, 40, "map", before=15),
    Job("41 b × 21 f", ZOMBIE + axis("b", 0, 0.8, 0.02) + axis("f", 0, 0.5, 0.025) + "mu = 5\n",
        41 * 21, 15, "b_and_f", before=4),
    Job("21 dilution × 21 mobility",
        ZOMBIE + axis("dilution", 0, 0.8, 0.04) + axis("mobility", 0, 1, 0.05)
        + "b = 0.4\nmu = 5\n", 21 * 21, 3, "dilution_and_mobility", before=1),
    Job("one zombie point", ZOMBIE + "b = 0.4\nmu = 5\n", 1, 150, "point", "zombie", before=150),
    Job("small outbreaks on a large network",
        head("sir", "file") + 'edges = "edges.txt"\ncontact = "per-edge"\nb = 0.02\nc = 0.2\n',
        1, 100_000, "sparse_sir", before=40),
    Job("lattice SIS, one point",
        head("sis", "square") + "L = 256\nc = 0.3\ninitial_fraction = 1\nsteps = 1000\n",
        1, 5, "lattice_sis", before=2),
    Job("lattice SIR, no mobility", LATTICE + "c = 0.22\n" + SERIES, 1, 2000, "lattice",
        "lattice", before=2000),
    Job("lattice SIR, mobile, 7 values of c", MOBILE + axis("c", 0.168, 0.189, 0.0035) + SERIES,
        7, 40, "seven", before=40, every_target=True),
    Job("ρ₀(c), mobile, 40 values of c", MOBILE + axis("c", 0.01, 0.4, 0.01), 40, 8, "forty",
        before=8),
    Job("`sirs`, 200 values of b", SIRS + record("infected"), 200, 10, None, "sirs", before=10),
)

RANDOM_GRAPH = (axis("b", 0.004, 0.8, 0.004) + 'N = 1024\nmu = 6\nsteps = 200\nc = 0.1\n'
                'update = "sequential"\ninitial_fraction = 0.01\n')
SEIRS = RANDOM_GRAPH + "incubation = 0.2\nwaning = 0.05\n" + record("infected")
SEIRS_TABLE = """[compartments]
states = ["susceptible", "exposed", "infected", "recovered"]
start = "infected"
transitions = [
  { from = "susceptible", to = "exposed", by = "infected", rate = "b" },
  { from = "exposed", to = "infected", rate = "incubation" },
  { from = "infected", to = "recovered", rate = "c" },
  { from = "recovered", to = "susceptible", rate = "waning" },
]
"""
_CARRIERS = (Path(__file__).resolve().parents[1] / "jobs/silent-carriers.toml").read_text()
FIVE_STATES = _CARRIERS[_CARRIERS.index("[compartments]"):_CARRIERS.index("[parameters]")]

TABLES = (
    Job("five states", head("compartments", "erdos-renyi") + RANDOM_GRAPH
        + "quiet = 0.4\nv = 0.002\np = 0.7\nsigma = 0.3\n" + record("removed") + FIVE_STATES,
        200, 150, "five_states"),
    Job("`seirs`, built in", head("seirs", "erdos-renyi") + SEIRS, 200, 300, None, before=300),
    Job("`seirs`, as a table", head("compartments", "erdos-renyi") + SEIRS + SEIRS_TABLE,
        200, 300, None),
)


def continuous(model: str, scale_free: bool, sites: int, rest: str) -> str:
    graph = (head(model, "barabasi-albert") + "m = 3\n" if scale_free
             else head(model, "erdos-renyi") + "mu = 6\n")
    return (f'{graph}N = {sites}\nnetwork_seed = 1\nupdate = "continuous"\ncontact = "per-edge"\n'
            f"c = 1\n{rest}")


def continuous_jobs(scale_free: bool) -> list[Job]:
    rates = axis("b", 0.003, 0.6, 0.003)
    rare = 0.02 if scale_free else 0.1  # below the threshold
    near = 0.08 if scale_free else 0.16  # just above that of `sis`

    def sir(title: str, rest: str, points: int, replicas: int, b: float, sites: int) -> Job:
        return Job(title, continuous("sir", scale_free, sites, rest), points, replicas,
                   f"heap_sir/{scale_free:d}/{sites}/{b * 1000:.0f}")

    def sis(title: str, rest: str, points: int, replicas: int, b: float) -> Job:
        text = rest + "initial_fraction = 1\nsteps = 50\n" + record("infected")
        return Job(title, continuous("sis", scale_free, 10_000, text), points, replicas,
                   f"list_sis/{scale_free:d}/10000/{b * 1000:.0f}")

    size = record("recovered")
    return [
        sir("`sir`, final sizes at 200 values of b", rates + size, 200, 100, 0, 100_000),
        sis("`sis`, 200 values of b", rates, 200, 12, 0),
        sir("`sir` at one point", "b = 0.4\n" + size, 1, 200, 0.4, 100_000),
        sir("`sir` at one point, with its series",
            "b = 0.4\nsteps = 50\n" + size + "series = true\n", 1, 100, 0.4, 100_000),
        sis("`sis` at one point", "b = 0.4\n", 1, 25, 0.4),
        *(sis(f"quasi-stationary `sis`, {where}", f'b = {b}\nsampling = "quasi-stationary"\n', 1,
              replicas, b)
          for where, b, replicas in (("b = 0.4", 0.4, 25), ("near its threshold", near, 250))),
        *(sir(f"`sir`, a few cases among {sites:,} sites", f"b = {rare}\n" + size, 1, 1_000_000,
              rare, sites) for sites in (100_000, 1_000_000)),
    ]
