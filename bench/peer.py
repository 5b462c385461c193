"""graph-tool on the jobs that it has a model for, on one thread.

Each function gives the seconds for one replica of one point. Building the graph is not counted.
"""

import time
from collections.abc import Callable
from typing import Any

import graph_tool  # type: ignore[import]
import numpy as np
from graph_tool import dynamics, generation

graph_tool.openmp_set_num_threads(1)
graph_tool.seed_rng(1)
RANDOM = np.random.default_rng(1)


def random_graph(sites: int, mu: float) -> Any:
    graph = graph_tool.Graph(directed=False)
    graph.add_vertex(sites)
    graph.add_edge_list(RANDOM.integers(sites, size=(round(sites * mu / 2), 2)))
    return graph


def infected(graph: Any, fraction: float) -> Any:
    return graph.new_vertex_property("int", vals=RANDOM.random(graph.num_vertices()) < fraction)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def zombie() -> float:
    """SIS with the per-edge rule and no exterminators, for as many site updates."""
    graph = random_graph(1024, 5)
    state = dynamics.SISState(graph, beta=0.4 / 5, gamma=0.1, s=infected(graph, 0.5))
    replicas = 20
    return seconds(lambda: state.iterate_async(niter=replicas * 600 * 1024)) / replicas


def lattice() -> float:
    """SIR with the per-edge rule. Like the plain code, it stops soon after extinction."""
    graph = generation.lattice([240, 240], periodic=True)

    def run() -> None:
        for state in states:
            for _ in range(50):
                state.iterate_sync(niter=10)
                if not (state.get_state().a == 1).any():
                    break

    states = [dynamics.SIRState(graph, beta=0.78 / 4, gamma=0.22, v0=graph.vertex(0))
              for _ in range(20)]
    return seconds(run) / len(states)


def sirs() -> float:
    """The same rule as ours, at ten of the 200 values of b."""
    graph = random_graph(10_000, 6)
    states = [dynamics.SIRSState(graph, beta=b, gamma=0.2, mu=0.05, s=infected(graph, 0.1))
              for b in np.arange(0.01, 0.2, 0.02)]
    return seconds(lambda: [state.iterate_sync(niter=200) for state in states]) / len(states)
