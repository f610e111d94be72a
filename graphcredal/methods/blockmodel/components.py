"""A graph of several components, each of which gets the communities that it would get alone."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.belief.crumbs import MOST_NODES
from graphcredal.belief.fit import Fit, PerCommunity
from graphcredal.belief.joining import side_by_side
from graphcredal.belief.overview import CHANCE_P, GIANT_SHARE
from graphcredal.errors import Caveat
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.blockmodel.other_levels import LEVEL_DETAILS
from graphcredal.methods.blockmodel.report import close_call
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.blockmodel.tabulation import best_members
from graphcredal.methods.common import by_size, no_structure
from graphcredal.search.groups import as_labels
from graphcredal.search.runs import Runs
from graphcredal.search.small_components import split_components
from graphcredal.support.arrays import Ints, one_hot

# A run costs as much as some thousand edges do, however small its graph. So only this many of the
# components with fewer entries than the second number get a run of their own.
_MOST_SMALL_RUNS, _OWN_RUN_ENTRIES = 32, 4000
# What deserves a warning in a component with this share of the nodes does so in the graph.
_NOTABLE_SHARE = 0.1


class Part(NamedTuple):
    """One component; or several small ones, with the labels that they `start` from."""

    rows: Ints
    graph: PreparedGraph
    start: Ints | None = None


@dataclass(frozen=True, eq=False)
class Components:
    """The parts that need a run, from the largest, and the small components that stay whole."""

    graph: PreparedGraph
    #: Each node's component.
    labels: Ints
    parts: list[Part]
    whole_rows: Ints

    @classmethod
    def of(
        cls, graph: PreparedGraph, settings: BlockModelSettings, runs: Runs
    ) -> "Components | None":
        """Sort the components; None unless several have edges, and one is large enough."""
        labels = sparse.csgraph.connected_components(graph.whole.adjacency, connection="strong")[1]
        sizes = np.bincount(labels)
        is_eligible = (sizes > 1) & (np.bincount(labels, graph.is_counted) >= settings.min_size)
        if (sizes > 1).sum() < 2 or not is_eligible.any():
            return None
        # One component with most of the nodes is the graph, however small.
        is_main = is_eligible & (2 * sizes > sizes[sizes > 1].sum())
        parts = [Part(*graph.alone(np.flatnonzero(is_main[labels])))] if is_main.any() else []
        rows: Ints = np.flatnonzero((is_eligible & ~is_main)[labels])
        if not len(rows):
            return cls(graph, labels, parts, rows)
        rows, rest = graph.alone(rows)
        adjacency, own = rest.whole.adjacency, _in_order_of_appearance(labels[rows])
        sides = rest.sides_at(rest.rows)
        start = split_components(adjacency, own, sides, settings.least_size, runs)
        sizes, entries = np.bincount(own), np.bincount(own, np.diff(adjacency.indptr))
        is_split = np.bincount(own[np.unique(start, return_index=True)[1]]) > 1
        ranked = np.argsort(-sizes, kind="stable")
        ranked = ranked[((sizes > MOST_NODES) | is_split)[ranked]]
        alone = ranked[
            (np.arange(len(ranked)) < _MOST_SMALL_RUNS) | (entries[ranked] > _OWN_RUN_ENTRIES)
        ]
        parts += [Part(*graph.alone(rows[own == component])) for component in alone]
        is_left = ~np.isin(own, alone)
        is_crowded = np.bincount(own, rest.is_counted) > (settings.max_size or np.inf)
        is_pooled = is_left & (is_split | is_crowded)[own]
        if is_pooled.any():
            places, pool = rest.alone(np.flatnonzero(is_pooled))
            parts.append(Part(rows[places], pool, as_labels(start[places])))
        return cls(graph, labels, parts, rows[is_left & ~is_pooled])

    def fit(self, fit_part: Callable[..., Fit]) -> Fit:
        """Run each part, and put the fits together."""
        return self.join([fit_part(part.graph, start=part.start) for part in self.parts])

    def join(self, fits: list[Fit]) -> Fit:
        """Make one fit of those of the parts. Its record is that of the largest."""
        pieces = [(part.rows, fit) for part, fit in zip(self.parts, fits, strict=True)]
        if len(self.whole_rows):
            pieces.append((self.whole_rows, self._fit_of_wholes()))
        size = len(self.graph.whole)
        fit = side_by_side(pieces, size)
        fit = self._with_p_values(fit.reordered(by_size(fit, self.graph, np.arange(size))))
        details = {name: own for name, own in fit.details.items() if name not in LEVEL_DETAILS}
        fit = replace(fit, details=details | self._level_details(fit, fits))
        return fit.with_caveats(*self._caveats(fit, fits))

    def unsplit(self) -> Fit | None:
        """Give the fit with a community for each component, unless one is most of the graph."""
        rows = np.concatenate([*(part.rows for part in self.parts), self.whole_rows])
        if 2 * np.bincount(self.labels[rows]).max() > len(rows):
            return None
        return replace(self, parts=[], whole_rows=rows).join([])

    def _fit_of_wholes(self) -> Fit:
        rows, adjacency = self.whole_rows, self.graph.whole.adjacency
        labels = _in_order_of_appearance(self.labels[rows])
        fit, count = Fit.of_labels(labels, adjacency[rows][:, rows]), labels.max() + 1
        if self.graph.is_group is not None:
            weights = adjacency[rows].sum(axis=1) * ~self.graph.is_group[rows]
            fit = replace(fit, medoids=best_members(labels, weights, count))
        trust = PerCommunity(stability=[1.0] * count, p_value=[1.0] * count, joins=[None] * count)
        return replace(fit, per_community=trust, shares=one_hot(labels, count), labels=labels)

    def _with_p_values(self, fit: Fit) -> Fit:
        """Test each community that is a whole component, which alone it could not be.

        Each edge that closes a cycle stays inside by chance with the component's share of degree.
        """
        components, sizes = self.labels[fit.medoids], np.bincount(self.labels)
        entries = np.bincount(self.labels, np.diff(self.graph.whole.adjacency.indptr))
        chances = ((entries / entries.sum()) ** (entries / 2 - sizes + 1))[components]
        is_whole = np.bincount(components)[components] == 1
        p_values = list(fit.per_community["p_value"])
        for community in np.flatnonzero(is_whole).tolist():
            p_values[community] = float(f"{chances[community]:.3g}")
        return replace(fit, per_community=fit.per_community | {"p_value": p_values})

    def _level_details(self, fit: Fit, fits: list[Fit]) -> dict[str, object]:
        """Count the other levels, as far as one part decides them."""
        details: dict[str, object] = {"other_levels": ()}
        for own in reversed(self._notable(fits)):
            if "close_call" in own.details:
                others = len(fit.medoids) - len(own.medoids)
                details["close_call"] = own.details["close_call"] + others
        if len(fits) == 1 and (counts := fits[0].details.get("other_levels")):
            others = len(fit.medoids) - len(fits[0].medoids)
            details["other_levels"] = tuple(count + others for count in counts)
            return details | ({"unsplit_components": others} if others else {})
        if any(
            own.details.get("other_levels") or "has_other_levels" in own.details for own in fits
        ):
            details["has_other_levels"] = True
        return details

    def _caveats(self, fit: Fit, fits: list[Fit]) -> Iterator[Caveat]:
        if "close_call" in fit.details:
            yield close_call(len(fit.medoids), fit.details["close_call"], is_connected=False)
        sizes = fit.table.members().sum(axis=0)
        for own in self._notable(fits):
            # That a component is one community is no news, unless it is nearly the whole graph.
            if len(own.medoids) > 1 or len(own.table.heaviest) > GIANT_SHARE * sizes.sum():
                for code, message in own.caveats:
                    if code != "close_call":
                        nodes = len(own.table.heaviest)
                        yield Caveat(code, f"{message} This is of a component of {nodes:,} nodes.")
                        return
        is_unsplit = len(np.unique(self.labels[fit.medoids])) == len(sizes)
        if (
            is_unsplit
            and 2 * sizes @ (np.array(fit.per_community["p_value"]) > CHANCE_P) > sizes.sum()
        ):
            yield no_structure(": each component is left as one community.")

    def _notable(self, fits: list[Fit]) -> list[Fit]:
        least = _NOTABLE_SHARE * np.count_nonzero(np.diff(self.graph.whole.adjacency.indptr))
        pairs = zip(self.parts, fits, strict=True)
        return [fit for part, fit in pairs if part.start is None and len(part.rows) >= least]


def _in_order_of_appearance(labels: Ints) -> Ints:
    _, firsts, numbers = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[numbers]
