"""Small jobs that take every path through the models of release 1.0. Add jobs, but change none."""

from typing import NamedTuple


class Job(NamedTuple):
    model: str
    network: str
    parameters: str  # lines of TOML, separated by semicolons
    record: str
    options: str = "replicas = 5"

    def text(self, recording):
        lines = f'model = "{self.model}"; {self.options}; '
        if self.network:
            lines += f'network = "{self.network}"; '
        lines += f"[parameters]; {self.parameters}; [record]; {self.record if recording else ''}"
        return lines.replace("; ", "\n")


def rates(count):
    return f"{{ from = 0.05, to = 0.95, count = {count} }}"


def measure(names):
    return f"; observables = {names.split()}"


EDGES = "".join(f"n{i} n{(i * i + step) % 61}\n" for i in range(61) for step in (1, 7, 30))

FINAL = "samples = true; snapshots = [0, 3, 1000]"
SAMPLES = "samples = true; snapshots = [0, 3, 20]"
CURVES = "series = true; snapshots = [0, 3, 20]"
ALL = "samples = true; " + CURVES
CLUSTERS = " domains largest_domain components largest_component"
ON_LATTICE = measure("infected duration spread reached_edge" + CLUSTERS)
SEQUENTIAL = '; update = "sequential"'
PER_EDGE = '; contact = "per-edge"'
MOORE = '; neighbourhood = "moore"'
MOBILE = "; dilution = 0.25; mobility = 0.5"
LATENT = "; incubation = 0.4"
ALONE = "replicas = 5; independent = true"
MANY = "replicas = 24"

FRONT = {
    "sir": Job("sir", "square", "L = 40; c = [0.1, 0.25]; dilution = [0, 0.2]", FINAL, MANY),
    "sequential": Job("sir", "square", "L = 30; c = 0.15; dilution = [0, 0.2]" + SEQUENTIAL,
                      FINAL, MANY),
    "per-edge-moore": Job("seir", "square", "L = 21; b = [0.1, 0.4]; c = 0.3; steps = 40"
                          + LATENT + PER_EDGE + MOORE, ALL + ON_LATTICE),
    "ring": Job("sis", "ring", "N = 50; c = [0.1, 0.3]; steps = [10, 60]; average_last = 7", ALL),
    "sequential-sirs": Job("sirs", "square", "L = [2, 15]; c = 0.1; waning = 0.1; steps = 50"
                           + SEQUENTIAL + MOORE, ALL + ON_LATTICE),
    "independent": Job("sir", "square", "L = 20; c = [0.1, 0.2]; dilution = 0.1", FINAL, ALONE),
}

PLANES = {
    "sir": Job("sir", "square", "L = 40; c = [0.1, 0.2, 0.3]; dilution = [0.1, 0.4]; "
               "mobility = [0.3, 1]", FINAL),
    "two-batches": Job("sis", "square", f"L = [3, 33]; c = {rates(70)}; steps = 25; "
                       "average_last = 5; initial_fraction = 0.1" + MOBILE, CURVES),
    "seirs": Job("seirs", "square", "L = 70; c = 0.1; waning = [0.02, 0.2]; steps = 60"
                 + LATENT + MOBILE, ALL + ON_LATTICE),
    "independent": Job("sei", "square", "L = 16; b = [0.3, 0.6]; steps = 30; initial_count = 2"
                       + LATENT + MOBILE, ALL, ALONE),
}

# A word has 8, 64 or 256 lanes, one for each rate. Each value of mu, rewiring or m is a row.
ZOMBIE_LANES = {
    "one-point": Job("zombie", "erdos-renyi", "b = 0.5; mu = 4; N = 200; steps = 150", ALL),
    "8-lanes": Job("zombie", "erdos-renyi", f"b = {rates(8)}; mu = [0, 1, 3, 8, 30]; N = 100; "
                   "steps = 40; average_last = 10", ALL),
    "64-lanes": Job("zombie", "erdos-renyi", f"b = {rates(11)}; c = [0, 0.1, 0.4]; "
                    "mu = [1, 4, 9]; N = 128; steps = 40; average_last = 10", CURVES),
    "256-lanes": Job("zombie", "erdos-renyi", "b = { from = 0, to = 0.8, step = 0.004 }; N = 256; "
                     "mu = { from = 0, to = 10, step = 1 }; steps = 70; average_last = 20",
                     "samples = true; snapshots = [35]", "replicas = 3"),
    "two-words": Job("zombie", "barabasi-albert", f"b = {rates(300)}; m = [1, 3]; N = 150; "
                     "steps = 20; average_last = 1", SAMPLES, "replicas = 2"),
    "starts": Job("zombie", "erdos-renyi", "b = [0.3, 0.8]; f = [0, 0.1, 1]; mu = [2, 5]; N = 80; "
                  "dilution = [0, 0.3]; initial_fraction = [0, 0.05, 0.5, 1]; steps = 35", CURVES),
    "mobile-8": Job("zombie", "watts-strogatz", "b = [0.3, 0.7]; mu = 4; rewiring = [0, 0.2, 1]; "
                    "N = 100; steps = 40; dilution = 0.2; mobility = [0.2, 1]", ALL),
    "mobile-64": Job("zombie", "geometric", f"b = {rates(20)}; mu = [3, 12]; N = 100; steps = 40"
                     + MOBILE, SAMPLES + measure("alive zombie dead exterminators" + CLUSTERS)),
    "mobile-256": Job("zombie", "square", f"b = {rates(70)}; L = 10; steps = 40" + MOBILE, CURVES),
    "moore": Job("zombie", "square", "b = [0.2, 0.9]; L = [1, 12]; steps = [0, 30]" + MOORE,
                 ALL + measure("zombie dead" + CLUSTERS)),
    "complete": Job("zombie", "complete", "b = [0.3, 0.9]; N = 70; steps = 20" + MOBILE, ALL),
    "file": Job("zombie", "file", f'b = {rates(9)}; edges = "edges.txt"; N = 64; steps = 30', ALL),
    "large": Job("zombie", "erdos-renyi", "b = [0.4, 0.8]; mu = [2, 4]; N = [16384, 70000]; "
                 "steps = 3; average_last = 2", "series = true", "replicas = 1"),
    "independent": Job("zombie", "erdos-renyi", "b = [0.3, 0.6]; mu = [2, 5]; N = 80; steps = 30",
                       ALL, ALONE + "; seed = [1, 9007199254740991]"),
}

FAMILY_LANES = {
    "one-seed": Job("sir", "erdos-renyi", f"b = {rates(12)}; c = 0.2; mu = [1.5, 6]; N = 400",
                    FINAL, MANY),
    "one-seed-per-edge": Job("sir", "barabasi-albert", f"b = {rates(80)}; c = 0.5; m = [1, 2]; "
                             "N = 300; dilution = [0, 0.2]" + PER_EDGE, FINAL),
    "one-point": Job("seir", "watts-strogatz", "c = 0.2; mu = 6; rewiring = 0.1; N = 500" + LATENT,
                     FINAL, MANY),
    "one-point-per-edge": Job("sis", "erdos-renyi", "b = 0.15; c = 0.3; mu = 5; N = 333; "
                              "initial_fraction = 0.1; steps = 40; average_last = 10" + PER_EDGE,
                              ALL),
    "sirs-256": Job("sirs", "square", f"b = {rates(100)}; c = 0.2; waning = [0.05, 0.5]; L = 13; "
                    "initial_count = 4; steps = 35", CURVES),
    "sequential": Job("seirs", "geometric", f"b = {rates(5)}; c = 0.1; incubation = [0.2, 1]; "
                      "waning = 0.1; mu = [4, 8]; N = 120; initial_count = [0, 1, 5]; steps = 40"
                      + SEQUENTIAL, ALL),
    "sequential-per-edge": Job("sir", "square", "b = [0.1, 0.3, 1]; c = 0.3; L = 17; steps = 25"
                               + SEQUENTIAL + PER_EDGE, ALL + ON_LATTICE),
    "sequential-mobile": Job("sir", "square", "c = [0.05, 0.2]; L = 14" + SEQUENTIAL + MOBILE,
                             FINAL),
    "mobile-moore": Job("sis", "square", f"c = {rates(10)}; L = 12; steps = 30" + MOORE + MOBILE,
                        ALL + ON_LATTICE),
    "mobile-ring": Job("sei", "ring", "b = [0.3, 0.9]; N = 60; steps = 40" + LATENT + MOBILE, ALL),
    "mobile-per-edge": Job("seir", "erdos-renyi", f"b = {rates(66)}; c = 0.3; mu = [2, 5]; N = 90; "
                           "initial_fraction = 0.05" + LATENT + PER_EDGE + MOBILE, FINAL),
    "complete": Job("sir", "complete", "b = [0.002, 0.02]; c = 0.3; N = 80" + PER_EDGE, FINAL),
    "file": Job("sis", "file", 'c = [0.1, 0.4]; edges = "edges.txt"; steps = 30', ALL),
    "large": Job("sir", "erdos-renyi", "b = [0.2, 0.6]; c = 0.5; mu = 4; N = 70000; steps = 4; "
                 "initial_count = [1, 700]" + PER_EDGE, "series = true", "replicas = 1"),
    "independent": Job("sirs", "erdos-renyi", "c = [0.1, 0.2]; waning = 0.2; mu = 4; N = 90; "
                       "initial_fraction = 0.1; steps = 25" + PER_EDGE, ALL, ALONE),
}

NEIGHBOURHOOD = '; game = "neighbourhood"'
QUARANTINE = {
    "pair": Job("quarantine", "square", "L = 24; zeta = [0, 20]; noise = [0, 0.1]", FINAL),
    "neighbourhood": Job("quarantine", "erdos-renyi", "N = 300; mu = 5; zeta = 20; beta_q = 0.1; "
                         "steps = 30; average_last = 4" + NEIGHBOURHOOD + MOBILE, ALL),
    "well-mixed": Job("quarantine", "complete", "N = 300; zeta = 20; partners = [1, 4]", FINAL),
    "independent": Job("quarantine", "complete", "N = 200; zeta = [5, 20]; steps = 25"
                       + NEIGHBOURHOOD, ALL, ALONE),
}

OPINION = {
    "sir": Job("opinion", "", "N = [20, 100]; density = 0.5; beta_plus = [0.3, 1]", FINAL, MANY),
    "sis": Job("opinion", "", 'N = 30; density = 1; disease = "sis"; steps = 80; average_last = 9',
               ALL, ALONE),
    "voter": Job("opinion", "", 'N = 16; disease = "none"; persuasion = "as-printed"; '
                 "step_limit = 150", FINAL, MANY),
}

MEAN_FIELD = {
    "sis": Job("sis-mean-field", "", "c = [0.2, 0.7]; steps = 30", "series = true"),
    "sir": Job("sir-mean-field", "", "b = [0.5, 3]; c = 0.25; interval = 0.5", "series = true"),
    "quarantine": Job("quarantine-mean-field", "", "zeta = [0, 3, 10]", "series = true"),
}

JOBS = {f"{group}.{name}": job
        for group, jobs in {"front": FRONT, "planes": PLANES, "zombie": ZOMBIE_LANES,
                            "lanes": FAMILY_LANES, "quarantine": QUARANTINE, "opinion": OPINION,
                            "mean-field": MEAN_FIELD}.items()
        for name, job in jobs.items()}
