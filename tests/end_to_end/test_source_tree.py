"""The layers, the public headers and the former names are as the manual says."""

import re

import pytest

from conftest import SOURCE


def read(path):
    return (SOURCE / path).read_text(encoding="utf-8")


def code_under(*folders):
    """The text of each C++ file, by its path."""
    return {str(file.relative_to(SOURCE)): file.read_text(encoding="utf-8")
            for folder in folders for file in (SOURCE / folder).rglob("*.[ch]pp")}


def includes(text):
    return re.findall(r'^#include "(.+)"', text, re.MULTILINE)


def moved_headers():
    """The path in the source tree of each header that users include by another."""
    return {f"{before}/{name.split(':')[0]}.hpp": f"{now}/{name.split(':')[-1]}.hpp"
            for before, now, names in re.findall(r"(?m)^moved\((\S+)\s+(\S+)([^)]*)", FORMER_NAMES)
            for name in names.split()}


CODE = code_under("engine", "analysis", "drivers")
FORMER_NAMES = read("cmake/FormerNames.cmake")
PUBLIC = set(re.findall(r"(?m)^\w\S+", read("cmake/public_headers.txt")))

#: Lowest first.
LAYERS = [*(f"engine/{name}/" for name in re.findall(r"episweep_layer\(\w+ (\w+)",
                                                     read("engine/CMakeLists.txt"))),
          "analysis/", "analysis/run_studies/", "drivers/"]


def height(path):
    return max(place for place, folder in enumerate(LAYERS) if path.startswith(folder))


def test_the_manual_lists_the_layers_in_their_order():
    listed = re.findall(r"(?m)^\| `((?:engine|analysis|drivers)[\w/]*)` \|",
                        read("docs/architecture.md"))
    assert [folder + "/" for folder in listed if folder + "/" in LAYERS] == LAYERS


def test_no_layer_includes_one_above_it():
    edges = [(path, header) for path, text in CODE.items() for header in includes(text)]
    assert len(edges) > len(CODE)
    assert [(path, header) for path, header in edges if height(header) > height(path)] == []


@pytest.mark.parametrize("use, folders", [
    (r"\bH5[A-Z]+\w+\(|\bh5::|#include .*hdf5", ("engine/store/",)),
    (r"\bMPI_[A-Z][a-z_]+\(", ("engine/cluster/", "engine/store/")),
    (r"#pragma omp|#include <omp", ("engine/sweep/",)),
    (r"#include <toml", ("engine/job/",)),
], ids=["HDF5", "MPI", "OpenMP", "TOML"])
def test_a_library_is_called_from_its_own_layer_alone(use, folders):
    users = [path for path, text in CODE.items() if re.search(use, text)]
    assert users
    assert [path for path in users if not path.startswith(folders)] == []


def test_the_manual_lists_the_public_headers():
    rows = re.findall(r"(?m)^\| `([\w/]+)` \|(.*?)\|", read("docs/library.md"))
    assert {f"{folder}/{name}" for folder, names in rows
            for name in re.findall(r"`(.+?)`", names)} == PUBLIC


def test_what_a_public_header_includes_is_public():
    moved = moved_headers()
    public = {moved.get(header, header) for header in PUBLIC}
    assert {header for path in public for header in includes(CODE[path])} - public == set()


def test_the_manual_and_the_example_use_public_headers_alone():
    used = includes(CODE["drivers/example/rumour.cpp"]) + includes(read("docs/library.md"))
    for path in re.findall(r"`(\w+/[\w/]+\.hpp)`", read("docs/writing-a-model.md")):
        used.append(path if path in CODE else "engine/" + path)
    assert set(used) - PUBLIC == set()


def test_no_former_name_is_left_in_the_code():
    names = re.findall(r"(?:using|struct) ([A-Z]\w+) [=:]", FORMER_NAMES)
    assert "Courier" in names
    former = re.compile(rf"\b({'|'.join(names)})\b")
    code = CODE | code_under("bench", "tests")
    assert [path for path, text in code.items()
            if former.search(text) and not path.startswith("tests/release_1/")] == []
    assert moved_headers().keys() & code.keys() == set()


def test_no_two_types_in_a_namespace_have_one_name():
    """The linker would silently take the members of one for those of the other."""
    types = []
    for path, text in CODE.items():
        if path.endswith(".hpp"):
            namespace = re.search(r"(?m)^namespace (\S+) {", text)
            names = re.findall(r"(?m)^(?:class|struct|enum class) (\w+) (?:final )?[:{]", text)
            types += [(namespace[1], name) for name in names]
    assert ("episweep", "Job") in types
    assert {one for one in types if types.count(one) > 1} == set()
