"""Read GraphML, GEXF and GML with NetworkX, after smoothing what it would refuse or miss."""

import copy
import io
import re
import warnings
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree

import networkx as nx
import pandas as pd

from imlib.checks import InputError, unknown
from imlib.networks.convert import networkx_edges
from imlib.networks.edges import Edges
from imlib.networks.limits import check_bytes
from imlib.networks.readers.columns import known, named
from imlib.networks.readers.labels import typed
from imlib.networks.readers.options import Options
from imlib.networks.readers.table import add_columns

_NAMESPACES = {
    "graphml": "http://graphml.graphdrawing.org/xmlns",
    "gexf": "http://www.gexf.net/1.2draft",
}
# The attribute that gives a graph's direction, and the one by which an edge departs from it.
_DIRECTIONS = {"graphml": ("edgedefault", "directed"), "gexf": ("defaultedgetype", "type")}


def read_gml(text: str, options: Options) -> Edges:
    """The edges of a GML file."""
    check_bytes(len(text), document=True)
    # NetworkX refuses repeated edges unless told of them, and reads 1e-05 as 1.
    text = re.sub(r"(?m)^[ \t]*multigraph[ \t]+\d", "", text)
    text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    text = re.sub(
        r'("[^"]*")|(?<=\s)([-+]?\d+)(?=[eE][-+]?\d)', lambda m: m[1] or f"{m[2]}.0", text
    )
    network = _parsed("GML", lambda: nx.parse_gml(text.split("\n"), label=None))
    return _edges("GML", network, ["label", "name"], options)


def read_xml(text: str, options: Options) -> Edges:
    """The edges of a GraphML or GEXF file."""
    check_bytes(len(text), document=True)
    if "<!ENTITY" in text:
        raise InputError("it defines XML entities, which are not expanded; remove them")
    root = _parsed("XML", lambda: ElementTree.fromstring(text.lstrip()))
    space, _, kind = root.tag.rpartition("}")
    if kind not in _NAMESPACES:
        raise InputError(f"it is an XML document of the kind <{kind}>, not GraphML or GEXF")
    for element in root.iter():  # NetworkX knows only some versions' namespaces
        if element.tag.rpartition("}")[0] == space:
            element.tag = f"{{{_NAMESPACES[kind]}}}{element.tag.rpartition('}')[2]}"
    if len(graphs := root.findall("{*}graph")) != 1:
        raise InputError(f"it holds {len(graphs)} graphs, not one")
    _settle_direction(graphs[0], *_DIRECTIONS[kind])
    format, read = ("GEXF", nx.read_gexf) if kind == "gexf" else ("GraphML", nx.read_graphml)
    network = _parsed(format, lambda: read(io.BytesIO(ElementTree.tostring(root))))
    nodes, links = (root.findall(f".//{{{_NAMESPACES[kind]}}}{tag}") for tag in ("node", "edge"))
    if network.number_of_edges() < len(links) or any(n.get("id") not in network for n in nodes):
        raise InputError("it has graphs inside its nodes, which are not read; flatten it")
    # GraphML's ids are the names, unless they are the n0, n1, ... of igraph and yEd.
    named_by_id = kind == "graphml" and not all(re.fullmatch(r"(n\d+:*)+", n) for n in network)
    return _edges(format, network, [] if named_by_id else ["label", "name"], options)


def _parsed(format: str, parse: Callable[[], Any]) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse()
    except Exception as error:  # NetworkX lets through whatever a malformed file provokes
        raise InputError(f"it is not valid {format}: {str(error)[:200]}") from None


def _settle_direction(graph: ElementTree.Element, default: str, own: str) -> None:
    """Give all edges one kind: if any is directed, each undirected one gets a twin."""
    links = [(parent, edge) for parent in graph.iter() for edge in parent.findall("{*}edge")]
    kinds = [edge.attrib.pop(own, graph.get(default, "")).lower() for _, edge in links]
    directed = any(kind in ("directed", "true", "1", "mutual") for kind in kinds)
    if links:
        graph.set(default, "directed" if directed else "undirected")
    for (parent, edge), kind in zip(links, kinds, strict=True):
        if edge.get("source") is None or edge.get("target") is None:
            raise InputError(f"the edge {edge.attrib} lacks its source or its target")
        edge.attrib.pop("id", None)
        if directed and kind not in ("directed", "true", "1"):
            parent.append(twin := copy.deepcopy(edge))
            twin.attrib |= {"source": edge.attrib["target"], "target": edge.attrib["source"]}


def _edges(format: str, network: nx.Graph, label_keys: list[str], options: Options) -> Edges:
    attributes = [data for _, _, data in network.edges(data=True)]
    for key, value in network.graph.get("edge_default", {}).items():
        for data in attributes:
            data.setdefault(key, value)
    edges = networkx_edges(network)
    edges.format = format
    edges.columns["labels"], texts = _labels(network, label_keys, options.node_label, edges.notes)
    edges.labels, places = typed(texts)
    edges.sources, edges.targets = places[edges.sources], places[edges.targets]

    keys = list(dict.fromkeys(key for data in attributes for key in data))
    table = pd.DataFrame(index=pd.RangeIndex(1, len(attributes) + 1, name="edge"))
    for role in ("weight", "time"):
        if (asked := options.columns[role]) is False:
            edges.values.pop(role, None)
        elif found := known(role, keys) if asked is None else named(asked, keys):
            cells = [data.get(keys[found[0]]) for data in attributes]
            if any(isinstance(cell, list | dict) for cell in cells):
                raise InputError(f"an edge has several values as its {role}; pass {role}=False")
            table[role] = cells
            edges.columns[role] = f"the attribute {keys[found[0]]!r}"
        elif asked is not None:
            raise unknown("edge attribute", asked, keys)
    add_columns(edges, table, options)
    return edges


def _labels(
    network: nx.Graph, keys: list[str], asked: str | None, notes: list[str]
) -> tuple[str, list[str]]:
    """Where the labels come from, and the labels: an attribute that tells all nodes apart."""
    for key in keys if asked is None else [] if asked == "id" else [str(asked)]:
        texts = [str(value) for _, value in network.nodes(data=key) if value not in (None, "")]
        if len(set(texts)) == len(network):
            return f"the attribute {key!r}", texts
        if asked is not None:
            raise InputError(f"node_label={asked!r} is not an attribute that names every node once")
        if texts:
            notes.append(f"the attribute {key!r} does not tell all nodes apart, so ids are used")
    if len(set(ids := [str(node) for node in network])) < len(network):
        raise InputError("two nodes have the same id")
    return "the nodes' ids (see node_label)", ids
