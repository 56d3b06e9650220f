"""The short cut on LeadingOnes, where neighbouring levels differ very little.

The solver passes bursts of levels, and leaves out those between them. Within a burst the rate
forgets the gap before it, so its last level is a true sample. Cubics join the samples.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._base.types import Floats, Ints

_LEAST_LEVELS = 2000
_MOST_LEVELS = 20_000_000  # that are solved one by one


@dataclass(frozen=True)
class Strides:
    blocks: Ints  # those that are solved
    samples: Ints  # positions in `blocks`. Up to the first, none is left out.

    @classmethod
    def every(cls, count: int) -> "Strides":
        if count > _MOST_LEVELS:
            raise ValueError("it would need too much memory")
        return cls(np.arange(count), np.array([count - 1]))

    @classmethod
    def over(cls, count: int, memory: float, fineness: float) -> "Strides":
        """`memory` is about the iterations in which the rate forgets; level l takes about l."""
        dense = max(memory, 200)
        if count < max(_LEAST_LEVELS, 8 * dense):
            return cls.every(count)
        sampled = [count - 1]
        while sampled[-1] > dense:
            sampled.append(sampled[-1] - math.ceil(min(sampled[-1] / 5, count / 32) / fineness))
        burst = math.ceil(12 * fineness)
        bursts = [np.arange(max(level - burst, 0) + 1, level + 1) for level in sampled]
        blocks = np.unique(np.concatenate([np.arange(sampled[-1]), *bursts]))
        return cls(blocks, np.searchsorted(blocks, sampled[::-1]))

    @property
    def skips(self) -> bool:
        return len(self.samples) > 1

    def _cubic(self, gap: int, levels: Floats) -> tuple[Ints, Floats]:
        """The four samples around a gap, and their weights on those levels."""
        first = min(max(gap - 1, 0), len(self.samples) - 4)
        near = self.samples[first : first + 4]
        nodes = self.blocks[near].astype(float)
        others = [np.delete(nodes, i)[:, None] for i in range(4)]
        weights = [
            ((levels - o) / (x - o)).prod(axis=0) for x, o in zip(nodes, others, strict=True)
        ]
        return near, np.array(weights)

    def weights(self, target: float = math.inf) -> Floats:
        """For each solved block, its weight in a sum over all levels below the target."""
        weights = 1.0 * ((self.blocks <= self.blocks[self.samples[0]]) & (self.blocks < target))
        ends = np.minimum(self.blocks[self.samples] + 1, target)
        for gap in np.flatnonzero(np.diff(ends)).tolist():
            # Gauss's two points sum a cubic exactly.
            size = ends[gap + 1] - ends[gap]
            offset = math.sqrt((size**2 - 1) / 12)
            near, both = self._cubic(gap, ends[gap] + (size - 1) / 2 + np.array([-offset, offset]))
            weights[near] += both.sum(axis=1) * size / 2
        return np.asarray(weights)

    def on_every_block(self, values: Floats) -> Floats:
        ends, parts = self.blocks[self.samples] + 1, [values[: self.samples[0] + 1]]
        for gap in range(len(ends) - 1):
            near, weights = self._cubic(gap, np.arange(ends[gap], ends[gap + 1], dtype=float))
            parts.append(values[near] @ weights)
        return np.concatenate(parts)
