"""Which cells to withhold, given only their values and the sums that bind them.

A cell is safe once it has a witness: a change to withheld cells alone that moves it by one or more, keeps every sum,
and leaves each cell within what a reader knows of it. The true table and the changed one then look the same, so no
reasoning from the sums can tell them apart. Withholding more never spoils a witness, so they are found one after
another, each by a linear program that pays for the shown cells that it has to move.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import connected_components

Numbers = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_BATCH = 1500  # Cells in one linear program. A larger group of linked cells is searched a few places at a time.
_MOST_PARTNERS = 100  # Places beside a cell's own that are tried before all the linked cells are.
_NOISE = 1e-6
_SLIGHT = 0.002  # The price of moving a cell that is withheld already.


@dataclass(frozen=True)
class Problem:
    """Each array has an entry for each cell. A change `d` keeps the sums where `sums @ d` is zero."""

    sums: sparse.csr_array
    across_places: Mask  # For each sum.
    rounded: Mask  # For each sum: whether it leaves something over that is no count, and so is taken for exact.
    places: sparse.csr_array  # Cells by the places that they are of.
    small: Mask
    price: Numbers  # What is lost by withholding it. Zero for a remainder, which is never shown.
    rise: Numbers  # How far it can move without contradicting what a reader knows.
    fall: Numbers


def to_withhold(problem: Problem, same: Indices) -> Mask:
    """The small cells and those that protect them. Cells with one number in `same` are one count."""
    movable = np.flatnonzero(problem.rise + problem.fall + problem.small > 0)
    withheld = np.zeros(len(same), bool)
    if problem.small.any():
        group = np.unique(same[movable], return_inverse=True)[1]
        merged = _merged(problem, movable, group)
        for _ in range(3):  # A total with one part that is not zero is that part. Merging makes more such totals.
            step = _equal_cells(merged.sums[~merged.rounded])
            merged, group = _merged(merged, np.arange(len(step)), step), step[group]
        withheld[movable] = _Search(merged).run()[group]
    return withheld


def _merged(problem: Problem, cells: Indices, group: Indices) -> Problem:
    size = group.max() + 1
    into = sparse.csr_array((np.ones(len(cells)), (cells, group)), shape=(len(problem.small), size))
    sums = problem.sums @ into
    sums.eliminate_zeros()
    binding = np.flatnonzero(np.diff(sums.indptr))
    rise, fall = np.full(size, np.inf), np.full(size, np.inf)
    np.minimum.at(rise, group, problem.rise[cells])
    np.minimum.at(fall, group, problem.fall[cells])
    places, small, price = (into.T @ problem.places).tocsr(), into.T @ problem.small > 0, into.T @ problem.price
    across, rounded = problem.across_places[binding], problem.rounded[binding]
    return Problem(sums[binding], across, rounded, places, small, price, rise, fall)


def _equal_cells(sums: sparse.csr_array) -> Indices:
    first = sums.indptr[:-1][np.diff(sums.indptr) == 2]
    first = first[sums.data[first] == -sums.data[first + 1]]
    pairs = sparse.coo_array(
        (np.ones(len(first)), (sums.indices[first], sums.indices[first + 1])), (sums.shape[1],) * 2
    )
    return connected_components(pairs, directed=False)[1]


def _linked(sums: sparse.csc_array) -> Indices:
    """A number for each cell, shared by those that a chain of sums joins."""
    terms, cells = sums.tocoo(), sums.shape[1]
    graph = sparse.coo_array((np.ones(terms.nnz), (terms.col, terms.row + cells)), (cells + sums.shape[0],) * 2)
    return connected_components(graph, directed=False)[1][:cells]


def _batches(group: Indices, wanted: Mask) -> Iterator[Indices]:
    """The groups that hold a wanted cell: small ones together, and each large one alone."""
    cells = np.flatnonzero(np.isin(group, group[wanted]))
    cells = cells[np.argsort(group[cells], kind="stable")]
    start = 0
    edges = [*(np.flatnonzero(np.diff(group[cells])) + 1), len(cells)]
    for end, following in zip(edges, [*edges[1:], np.inf], strict=True):
        if following - start > _BATCH and end > start:
            yield cells[start:end]
            start = end


class _Search:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.by_cell = problem, problem.sums.tocsc()
        self.by_place = problem.places.tocsc()
        self.withheld = problem.small.copy()
        self.safe = np.diff(self.by_cell.indptr) == 0  # In no sum.
        self.free = problem.small | (problem.price == 0)  # Withheld, or likely to be.
        self.random = np.random.default_rng(0)  # The same data must always lose the same cells.

    @property
    def exposed(self) -> Mask:
        return self.withheld & ~self.safe

    def run(self) -> Mask:
        group = _linked(self.by_cell)
        self._guess(np.bincount(group)[group] > _BATCH)
        self._witness_many()
        for cells in _batches(group, self.exposed):
            while len(targets := cells[self.withheld[cells] & ~self.safe[cells]]):
                if len(cells) > _BATCH:
                    self._witness_nearby(cells, targets)
                else:
                    left = cells[np.isin(group[cells], group[targets])]
                    self._witness_or_give_up(left, group[left], self._one_each(targets, group))
        return self.withheld

    def _one_each(self, targets: Indices, group: Indices) -> Indices:
        """The dearest first: a total's witness also serves some of its parts."""
        targets = targets[np.argsort(-self.problem.price[targets], kind="stable")]
        return targets[np.unique(group[targets], return_index=True)[1]]

    def _guess(self, among: Mask) -> None:
        """Give a sum's only free cell the cheapest partner. A guess that no witness moves is shown after all."""
        terms = abs(self.problem.sums).sign()
        wanted = self.problem.small & among
        while len(lone := np.flatnonzero((terms @ self.free == 1) & (terms @ wanted == 1))):
            rows = terms[lone].tocoo()
            row, cell = rows.row[~self.free[rows.col]], rows.col[~self.free[rows.col]]
            if not len(cell):
                return
            price = self.problem.price[cell] / np.bincount(cell)[cell] * np.where(self.problem.fall[cell] < 1, 3, 1)
            order = np.lexsort((cell, price, row))
            chosen = cell[order][np.unique(row[order], return_index=True)[1]]
            self.free[chosen] = wanted[chosen] = True

    def _witness_many(self) -> None:
        """Move as many exposed cells at once as the free cells allow, for as long as that beats one at a time."""
        free = np.flatnonzero(self.free)
        for batch in _batches(_linked(self.by_cell[:, free]), self.exposed[free]):
            cells = free[batch]
            sums, rise, fall = self._sums_of(cells), self.problem.rise[cells], self.problem.fall[cells]
            while (exposed := self.withheld[cells] & ~self.safe[cells]).any():
                price = np.where(self.withheld[cells], _SLIGHT, 5 * _SLIGHT)
                self._accept(cells, _cheapest(sums, price, self._pulls(cells), rise, fall))
                if self.safe[cells][exposed].sum() <= len(cells) / 1000:
                    break

    def _pulls(self, cells: Indices) -> Numbers:
        """For each exposed cell, a pull of random strength in a direction that it can take."""
        upward = (self.random.random(len(cells)) < 0.5) & (self.problem.rise[cells] >= 1) | (
            self.problem.fall[cells] < 1
        )
        exposed = self.withheld[cells] & ~self.safe[cells]
        return np.where(upward, 1, -1) * self.random.uniform(1, 4, len(cells)) * exposed

    def _witness_nearby(self, cells: Indices, targets: Indices) -> None:
        linking = np.intersect1d(self.problem.sums[self.problem.across_places].indices, cells)
        for target in targets[np.argsort(-self.problem.price[targets], kind="stable")]:
            if self.safe[target]:
                continue
            alone, anchor = np.array([target]), self._anchor(target, linking)
            for partners in (3, 20):
                if not self.safe[target]:
                    near = np.intersect1d(self._near(anchor, partners), cells)
                    self._witness(near, np.zeros_like(near), alone)
            if not self.safe[target]:
                wider = np.intersect1d(self._near(anchor, _MOST_PARTNERS), cells)
                self._witness_at_any_price(wider, np.zeros_like(wider), alone)
            if not self.safe[target]:
                self._witness_or_give_up(cells, np.zeros_like(cells), alone)

    def _anchor(self, target: int, linking: Indices) -> int:
        """The target, or where no sum across places holds it, the largest of its place's `linking` cells."""
        own = np.intersect1d(self.by_place[:, self.problem.places[[target]].indices].indices, linking)
        return target if target in own or not len(own) else int(own[self.problem.fall[own].argmax()])

    def _near(self, target: int, partners: int) -> Indices:
        """The cells of its place, of those above it, and of a few cheap ones beside and below those."""
        sums, found, seen = self.problem.sums, [(target, partners)], set()
        for cell, wanted in found:
            for row in self.by_cell.indices[self.by_cell.indptr[cell] : self.by_cell.indptr[cell + 1]]:
                if self.problem.across_places[row] and row not in seen:
                    seen.add(row)
                    terms = slice(sums.indptr[row], sums.indptr[row + 1])
                    totals, parts = (sums.indices[terms][sign * sums.data[terms] > 0] for sign in (1, -1))
                    parts = parts[parts != cell]
                    price = np.where(self.free[parts], 0, self.problem.price[parts])
                    best = parts[np.lexsort((-self.problem.fall[parts], price))[:wanted]]
                    found += [(total, 1) for total in totals] + [(part, 1) for part in best]
        places = np.unique(self.problem.places[[cell for cell, _ in found]].indices)
        return self.by_place[:, places].indices

    def _witness_at_any_price(self, cells: Indices, group: Indices, targets: Indices) -> None:
        self._witness(cells, group, targets)
        if len(targets := targets[~self.safe[targets]]):
            self._witness(cells, group, targets, may_outgrow=True)
        for target in targets[~self.safe[targets] & (self.problem.price[targets] == 0)]:
            self.safe[target] = self._is_rounding(cells, target)
        if len(targets := targets[~self.safe[targets]]):  # Such as a fraction of a death that was shared out.
            self._witness(cells, group, targets, may_outgrow=True, exact_only=True)

    def _witness_or_give_up(self, cells: Indices, group: Indices, targets: Indices) -> None:
        self._witness_at_any_price(cells, group, targets)
        lost = cells[np.isin(group, group[np.isin(cells, targets[~self.safe[targets]])])]
        self.withheld[lost] = self.free[lost] = self.safe[lost] = True  # With nothing shown, nothing follows.

    def _is_rounding(self, cells: Indices, remainder: int) -> bool:
        """Whether it is fixed only by rounded sums: a parent's remainder may be just its parts' fractions, added up."""
        sums, free = self._sums_of(cells, exact_only=True), np.full(len(cells), np.inf)
        pull = np.where(cells == remainder, float(len(cells)), 0)
        change = _cheapest(sums, np.full(len(cells), _SLIGHT), pull, free, self.problem.fall[cells])
        return bool(change[cells == remainder][0] > 1 - _NOISE)

    def _witness(
        self, cells: Indices, group: Indices, targets: Indices, *, may_outgrow: bool = False, exact_only: bool = False
    ) -> None:
        """Move each target, which is alone in its group, up or down, whichever withholds less.

        With `may_outgrow`, a small count may pass for a large one. Under a threshold of 2 there is no other way.
        With `exact_only`, the sums that are only taken for exact may give way.
        """
        group = np.unique(group, return_inverse=True)[1]
        sums, is_target = self._sums_of(cells, exact_only=exact_only), np.isin(cells, targets)
        rise, fall = np.where(may_outgrow, np.inf, self.problem.rise[cells]), self.problem.fall[cells]
        loss = np.where(self.free[cells], 0, self.problem.price[cells])
        price = loss + _SLIGHT * (1 + self.safe[cells] + 3 * ~self.withheld[cells])
        reward = 4 * np.bincount(group, price + 20 * _SLIGHT)[group]
        # Other exposed cells come along where they can, but pull too weakly to have anything withheld for them.
        along = 0 if may_outgrow else 4 * _SLIGHT * self._pulls(cells) * ~is_target
        best, least = np.zeros(len(cells)), np.where(np.bincount(group, is_target) > 0, np.inf, 0)
        for direction, room in ((1, rise), (-1, fall)):
            if (trying := is_target & (room >= 1) & (least[group] > 0)).any():
                pull = np.asarray(direction * reward * trying + along, float)
                change = _cheapest(sums, price, pull, rise, fall)
                lost = np.bincount(group, loss * (abs(change) > _NOISE))
                better = (np.bincount(group, trying & (abs(change) > 1 - _NOISE)) > 0) & (lost < least)
                best, least = np.where(better[group], change, best), np.where(better, lost, least)
        self._accept(cells, best)

    def _accept(self, cells: Indices, change: Numbers) -> None:
        moved = cells[(abs(change) > _NOISE) & (self.problem.price[cells] > 0)]
        self.withheld[moved] = self.free[moved] = True
        self.safe[cells[abs(change) > 1 - _NOISE]] = True

    def _sums_of(self, cells: Indices, *, exact_only: bool = False) -> sparse.csc_array:
        """The sums that these cells are in, with a column for each one's rise and then one for each one's fall."""
        part = self.by_cell[:, cells]
        rows, row = np.unique(part.indices, return_inverse=True)
        starts = np.r_[part.indptr, part.indptr[1:] + part.nnz]
        signs = part.data * ~self.problem.rounded[part.indices] if exact_only else part.data
        return sparse.csc_array((np.r_[signs, -signs], np.r_[row, row], starts), (len(rows), 2 * len(cells)))


def _cheapest(sums: sparse.csc_array, price: Numbers, pull: Numbers, rise: Numbers, fall: Numbers) -> Numbers:
    """The cheapest change that keeps the sums. A cell earns its `pull` by rising, and then moves by one at most."""
    limits = np.minimum(np.r_[rise, fall], np.tile(np.where(pull, 1, np.inf), 2))
    bounds, costs = np.column_stack([np.zeros(len(limits)), limits]), np.r_[price - pull, price + pull]
    result = linprog(costs, A_eq=sums, b_eq=np.zeros(sums.shape[0]), bounds=bounds, options={"presolve": False})
    return result.x[: len(price)] - result.x[len(price) :] if result.success else np.zeros(len(price))
