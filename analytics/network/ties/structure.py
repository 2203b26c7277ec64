"""Each bank's place among the ties: how central it is, its community, and what goes without it."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import scipy

if TYPE_CHECKING:
    import networkx as nx


def structure(banks: pd.Index, edges: pd.DataFrame) -> pd.DataFrame:
    """By bank: `centrality` (its ties' summed strength), `ties`, `community` and `network_loss`."""
    import networkx as nx  # slow to import, and every start would wait for it

    graph = nx.Graph()
    graph.add_nodes_from(range(len(banks)))
    ends = (banks.get_indexer(edges[side]) for side in ("source", "target"))
    graph.add_weighted_edges_from(zip(*ends, edges["strength"], strict=True))
    return pd.DataFrame(
        {
            "centrality": [float(total) for _, total in graph.degree(weight="weight")],
            "ties": [count for _, count in graph.degree()],
            "community": _communities(graph),
            "network_loss": _network_loss(nx.to_scipy_sparse_array(graph)),
        },
        banks,
    )


def _communities(graph: "nx.Graph") -> pd.arrays.IntegerArray:
    """Clauset, Newman and Moore's, numbered from the largest. A bank without ties is in none."""
    from networkx.algorithms.community import greedy_modularity_communities

    groups = greedy_modularity_communities(graph, weight="weight") if graph.size() else []
    numbers = {bank: number for number, group in enumerate(groups, 1) if len(group) > 1 for bank in group}
    return pd.array([numbers.get(bank) for bank in graph], dtype="Int64")


def _network_loss(links: "scipy.sparse.csr_array") -> np.ndarray:
    """The share of the network's efficiency, Σ 1 / (steps between a pair), that goes with each bank."""
    lost = np.zeros(links.shape[0])
    if not links.nnz:
        return lost + np.nan
    _, parts = scipy.sparse.csgraph.connected_components(links, directed=False)
    total = 0.0
    for part in np.flatnonzero(np.bincount(parts) > 1):
        members = np.flatnonzero(parts == part)
        within = links[members][:, members]
        total += (whole := _efficiency(within))
        for place, bank in enumerate(members):
            rest = np.delete(np.arange(len(members)), place)
            lost[bank] = whole - _efficiency(within[rest][:, rest])
    return lost / total


def _efficiency(links: "scipy.sparse.csr_array") -> float:
    steps = scipy.sparse.csgraph.shortest_path(links, "D", unweighted=True)
    return float((1 / steps[steps > 0]).sum())
