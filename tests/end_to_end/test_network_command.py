"""`episweep network`, and the files that other programs write."""

import gzip
import importlib
import os
import re

import numpy as np
import pytest

pytestmark = pytest.mark.light

SITES = 12
#: No pair is linked both ways. Site 11 is only ever a target.
LINKS = [(site, (site + reach) % SITES, 0.25 * reach + site % 3)
         for site in range(SITES - 1) for reach in (1, 4)]


def library(name):
    if os.environ.get("EPISWEEP_NO_SKIP"):
        return importlib.import_module(name)
    return pytest.importorskip(name)


@pytest.fixture
def describe(episweep):
    """What the command prints, by label: the first line that has it."""
    def run(file, *keys):
        text = episweep("network", file, *(f"--set={key}" for key in keys)).stdout
        return {line[:16].strip(): line[16:] for line in reversed(text.splitlines())}
    return run


@pytest.fixture
def expected(describe, tmp_path):
    """The digest of the links as a plain list, read with these keys."""
    (tmp_path / "plain.txt").write_text("".join(f"{a} {b} {w}\n" for a, b, w in LINKS))
    return lambda *keys: describe("plain.txt", *keys)["digest"]


def test_it_gives_the_counts_the_moments_and_the_thresholds(describe, tmp_path):
    rows = "a b\nb a\na c\na d\na e\na f\nb c\nc c\nx y\n"
    (tmp_path / "star").write_bytes(gzip.compress(rows.encode()))
    found = describe("star", "N=10")
    assert (found["sites"], found["links"], found["largest degree"]) == ("10", "7", "5")
    assert found["dropped"] == "1 repeated link and 1 self-loop"
    assert found["components"] == "4; the largest has 6 sites, and 2 have no link"
    assert (found["<k>"], found["<k^2>"]) == ("1.4", "3.8")
    assert found["per-edge"].split() == ["SIR", "1.4", "SIS", f"{1.4 / 3.8:.5g}"]


def test_it_describes_a_weighted_file_that_a_job_would_ask_about(episweep, expected):
    done = episweep("network", "plain.txt")
    assert expected("weights=ignore") in done.stdout
    assert 'weights = "ignore"' in done.stderr
    assert "did you mean 'weights'" in episweep(
        "network", "plain.txt", "--set", "wieghts=use", status=2).stderr


def test_it_describes_each_network_of_a_job(episweep, write_job):
    job = write_job('model = "sir"\nnetwork = "random-regular"\n[parameters]\n'
                    'c = [0.1, 0.2]\nN = 100\nmu = [3, 6]\nnetwork_seed = 1\n', "job")
    assert re.findall(r"(?m)^links +(\d+)", episweep("network", job).stdout) == ["150", "300"]


@pytest.mark.parametrize("directed", [False, True])
def test_it_reads_what_networkx_writes(describe, expected, tmp_path, directed):
    nx = library("networkx")
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(range(SITES))
    graph.add_weighted_edges_from(LINKS)
    direction = f"directed={str(directed).lower()}"
    digest = expected("weights=use", direction)
    for number, write in enumerate([nx.write_edgelist, nx.write_weighted_edgelist, nx.write_gml,
                                    nx.write_graphml, nx.write_pajek]):
        write(graph, tmp_path / f"{number}.gz")
        assert describe(f"{number}.gz", "weights=use", direction)["digest"] == digest, write
    np.savetxt(tmp_path / "matrix", nx.to_numpy_array(graph))
    assert describe("matrix", "layout=adjacency-matrix", "weights=use",
                    direction)["digest"] == digest
    nx.write_adjlist(graph, tmp_path / "list")
    assert (describe("list", "layout=adjacency-list", direction)["digest"]
            == expected("weights=ignore", direction))


def test_it_reads_what_graph_tool_writes(describe, expected, tmp_path):
    graph = library("graph_tool").Graph(directed=True)
    graph.ep.weight = graph.new_ep("double")
    graph.add_edge_list(LINKS, eprops=[graph.ep.weight])
    keys = ("weights=use", "directed=true")
    for name in ("net.gml", "net.xml.gz"):
        graph.save(str(tmp_path / name))
    assert describe("net.gml", *keys)["digest"] == expected(*keys)
    # Its GraphML calls the sites n0, n1, ..., which come in another order.
    found, plain = describe("net.xml.gz", *keys), describe("plain.txt", *keys)
    for label in ("sites", "links", "weights", "<k^2>", "per-edge", "fraction"):
        assert found[label] == plain[label]
