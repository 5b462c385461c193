"""Handing a networkx graph to the program, as GraphML. networkx itself is not imported."""

from __future__ import annotations

import numbers
import re
import unicodedata
from decimal import Decimal
from typing import Any, Hashable, Iterable, Mapping, Optional
from xml.sax.saxutils import quoteattr

from .result import InputError

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Graph:
    """A graph, and the parameters of the job that runs on it."""

    def __init__(self, graph: Any, parameters: Mapping[str, Any]) -> None:
        if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed")):
            raise InputError(f"graph= takes a networkx graph, not a {type(graph).__name__}; for a "
                             'file, give the job network = "file" and the parameter edges')
        if not graph.edges:
            raise InputError("the graph has no edges, so nothing can spread on it")
        if not isinstance(parameters, Mapping):
            raise InputError('the job\'s parameters must be a dict, such as {"b": 0.5}')
        self._graph = graph
        self._ids = _ids(graph.nodes)
        self._parameters = {key: value for key, value in parameters.items() if value is not None}
        self._attribute = self._parameters.pop("weight_column", "weight")
        self._weighted = (self._parameters.get("weights") not in ("ignore", "count") and any(
            self._attribute in data for *_, data in graph.edges(data=True)))
        if parameters.get("weight_column") and not self._weighted and "weights" not in parameters:
            raise InputError(f"weight_column: no edge of the graph has the attribute "
                             f"{self._attribute!r}; name another, or leave it out")

    def parameters(self) -> dict[str, Any]:
        """The job's own, and the graph's weights and direction unless the job says otherwise."""
        implied = {"weights": "use" if self._weighted else None,
                   "directed": self._graph.is_directed() or None}
        parameters = implied | self._parameters
        if "initial_sites" in parameters:
            parameters["initial_sites"] = self._ids_of(parameters["initial_sites"])
        return parameters

    def _ids_of(self, nodes: Any) -> list[str]:
        if nodes in self._graph or isinstance(nodes, str) or not isinstance(nodes, Iterable):
            nodes = [nodes]
        return sorted(self._ids[node] if node in self._graph else str(node) for node in nodes)

    def sites(self) -> list[Any]:
        """The nodes in the order of the program's sites; as texts, unless all are whole numbers."""
        nodes = sorted(self._ids, key=self._ids.__getitem__)
        values = {node: _number(name) for node, name in self._ids.items()}
        if len(set(values.values()) - {None}) == len(nodes):
            nodes.sort(key=lambda node: values[node] or 0)
        if all(isinstance(node, numbers.Integral) for node in nodes):
            return nodes
        return [str(node) for node in nodes]

    def graphml(self) -> str:
        """The same text for the same graph, in whatever order its nodes and edges were added."""
        directed = self._graph.is_directed()
        quoted = {node: quoteattr(name) for node, name in self._ids.items()}
        edges = []
        for source, target, data in self._graph.edges(data=True):
            ends = quoted[source], quoted[target]
            first, second = ends if directed else sorted(ends)
            weight = self._weight(source, target, data) if self._weighted else ""
            edges.append(f"<edge source={first} target={second}>{weight}</edge>")
        return "\n".join([
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
            '<key id="w" for="edge" attr.name="weight" attr.type="double"/>',
            f'<graph edgedefault="{"directed" if directed else "undirected"}">',
            *(f"<node id={name}/>" for name in sorted(quoted.values())), *sorted(edges),
            "</graph>", "</graphml>", ""])

    def _weight(self, source: Hashable, target: Hashable, data: Mapping[str, Any]) -> str:
        value = data.get(self._attribute, 1)
        try:
            if 0 <= float(value) < float("inf"):
                return f'<data key="w">{float(value)!r}</data>'
        except (TypeError, ValueError):
            pass
        raise InputError(f"the edge from {source!r} to {target!r} has the {self._attribute} "
                         f'{value!r}; give it a number from 0 up, or set weights = "ignore"')


def _ids(nodes: Iterable[Hashable]) -> dict[Hashable, str]:
    owners: dict[str, Hashable] = {}
    for node in nodes:
        name = unicodedata.normalize("NFC", str(node))
        if _NOT_IN_XML.search(name):
            raise InputError(f"the node {node!r} has a control character in its name; rename it")
        if owners.setdefault(name, node) is not node:
            raise InputError(f"the nodes {owners[name]!r} and {node!r} have the same name as text; "
                             "rename one with networkx.relabel_nodes")
    return {node: name for name, node in owners.items()}


def _number(name: str) -> Optional[Decimal]:
    """The value of an id that the program reads as a number."""
    is_whole = re.fullmatch(r"[0-9]+(\.0{1,2})?", name) and Decimal(name) < 2**64
    return Decimal(name) if is_whole else None
