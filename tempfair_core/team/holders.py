"""Who has each item now, as arrays with -1 for nobody."""

import numpy as np

from tempfair_core.model.instance import Instance
from tempfair_core.team.placing import Positions


def holders(instance: Instance) -> Positions:
    assigned = instance.assigned or (None,) * len(instance.items)
    return np.array([-1 if who is None else who for who in assigned], dtype=np.intp)


def lock_holders(instance: Instance) -> Positions:
    """The holders of the locked items alone."""
    return np.where(False if instance.locked is None else instance.locked, holders(instance), -1)
