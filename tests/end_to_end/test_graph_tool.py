"""The per-edge rule against graph-tool, an implementation that shares no code with ours."""

import os

import numpy as np
import pytest

SITES, STEPS, REPLICAS = 200, 12, 1500

JOB = f"""
model = "{{model}}"
network = "file"
replicas = {REPLICAS}
[parameters]
edges = "graph.txt"
contact = "per-edge"
b = [0.2, 0.18]
c = 0.3
initial_count = 20
steps = {STEPS}
{{more}}
[record]
observables = ["infected"]
series = true
"""


@pytest.fixture(scope="module")
def graph_tool():
    if os.environ.get("EPISWEEP_NO_SKIP"):
        return __import__("graph_tool.dynamics")
    pytest.importorskip("graph_tool.dynamics")
    return __import__("graph_tool")


def their_curves(graph_tool, edges, name, rates, random):
    graph_tool.openmp_set_num_threads(1)
    graph_tool.seed_rng(1)
    graph = graph_tool.Graph(directed=False)
    graph.add_edge_list(edges)
    curves = np.empty((REPLICAS, STEPS))
    for curve in curves:
        start = graph.new_vertex_property("int", vals=random.permutation(SITES) < 20)
        state = getattr(graph_tool.dynamics, name)(graph, beta=0.2, gamma=0.3, s=start, **rates)
        for step in range(STEPS):
            state.iterate_sync()
            curve[step] = np.mean(state.get_state().a == 1)
    return curves


@pytest.mark.parametrize("model, more, name, rates", [
    ("sis", "", "SISState", {}),
    ("sir", "", "SIRState", {}),
    ("sirs", "waning = 0.2", "SIRSState", {"mu": 0.2})])
def test_the_curves_agree(episweep, write_job, datasets, graph_tool, model, more, name, rates):
    random = np.random.default_rng(1)
    links = random.random((SITES, SITES)) < 3 / SITES
    edges = np.argwhere(np.triu(links, 1) | np.eye(SITES, k=1, dtype=bool))
    np.savetxt(episweep.folder / "graph.txt", edges, fmt="%d")
    episweep("run", write_job(JOB.format(model=model, more=more)), "-o", "out.h5")
    ours = datasets(episweep.folder / "out.h5")
    theirs = their_curves(graph_tool, edges, name, rates, random)

    def largest_gap(b):
        """In combined standard errors."""
        row = list(ours["b"]).index(b)
        error = np.hypot(ours["infected_series_stderr"][row, 1:],
                         theirs.std(axis=0) / np.sqrt(REPLICAS - 1))
        return np.max(np.abs(ours["infected_series"][row, 1:] - theirs.mean(axis=0)) / error)

    assert largest_gap(0.2) < 4 < largest_gap(0.18)
