"""Every goal answered by trying every way to share the demand out. Nothing here uses the product."""

from functools import cache
from itertools import combinations, permutations, product

import numpy as np


class Enumeration:
    """`alone(members, lot)` is the lowest worst cost of one facility for those points, on that lot or anywhere."""

    def __init__(self, alone, people, today=None, lots=None):
        self._alone, self._lots, self.people = cache(alone), lots, np.asarray(people, float)
        self._today = np.full(len(people), np.inf) if today is None else today
        self._peopled = np.flatnonzero(people).tolist()
        self._for_all = cache(self._for_all)

    def _for_all(self, members, count):
        """The lowest cost at which these points can all be served."""
        best = np.inf
        count = count if self._lots is None else min(count, len(self._lots))
        for sites in product(range(-1 if self._today[0] < np.inf else 0, count), repeat=len(members)):
            groups = [tuple(point for point, site in zip(members, sites) if site == own) for own in range(count)]
            standing = max((self._today[point] for point, site in zip(members, sites) if site < 0), default=0)
            for lots in [[None] * count] if self._lots is None else permutations(self._lots, count):
                best = min(
                    best, max([standing, *(self._alone(group, lot) for group, lot in zip(groups, lots) if group)])
                )
        return best

    def _subsets(self):
        return (each for size in range(len(self._peopled) + 1) for each in combinations(self._peopled, size))

    def _percent(self, members):
        return 100 * self.people[list(members)].sum() / self.people.sum()

    def lowest_cost(self, count, share=100):
        return min(self._for_all(each, count) for each in self._subsets() if self._percent(each) >= share - 1e-9)

    def fewest(self, limit, share=100, most=3):
        return next((count for count in range(most + 1) if self.lowest_cost(count, share) <= limit), None)

    def most_people(self, count, limit):
        return max(self._percent(each) for each in self._subsets() if self._for_all(each, count) <= limit)

    def lowest_mean(self, total_alone, count, ceiling=np.inf):
        """`total_alone(members, lot)` is the lowest sum of people times cost for one facility, within the ceiling."""
        total_alone, best = cache(total_alone), np.inf
        count = count if self._lots is None else min(count, len(self._lots))
        today = np.where(self._today <= ceiling, self._today, np.inf)
        for sites in product(range(-1, count), repeat=len(self._peopled)):
            groups = [
                tuple(point for point, site in zip(self._peopled, sites) if site == own) for own in range(-1, count)
            ]
            standing = sum(self.people[point] * today[point] for point in groups[0])
            for lots in [[None] * count] if self._lots is None else permutations(self._lots, count):
                if standing < np.inf:
                    best = min(
                        best, standing + sum(total_alone(group, lot) for group, lot in zip(groups[1:], lots) if group)
                    )
        return best / self.people.sum()
