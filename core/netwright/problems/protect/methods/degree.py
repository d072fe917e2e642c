"""The naive rule of chapter 5 of Ferreira's thesis: protect by degree."""

import numpy as np

from netwright.problems.protect.instance import Instance


def by_degree(instance: Instance) -> None:
    """Protect a node of greatest remaining degree, again and again."""
    plan = instance.forced.copy()
    for _ in range(instance.spare):
        instance.run.checkpoint()
        degrees = np.bincount(
            instance.pairs[~plan[instance.pairs].any(axis=1)].ravel(), minlength=instance.count
        )
        plan[np.argmax(np.where(instance.free & ~plan, degrees, -1))] = True
    instance.submit(plan)
