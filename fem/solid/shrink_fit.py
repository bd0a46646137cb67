"""A sleeve that is shrunk onto its core. The fit adds stress, and leaves the gap as it was lapped."""

from dataclasses import replace

import numpy as np

from fem.solid.dissection import eliminate, tie_down
from fem.solid.space import Space, space_on
from fem.solid.stiffness import element_stiffness
from geometries.arrays import Array


def shrink_fit(space: Space, overlap: float) -> Array:
    """Each triangle's unknowns, as in `Space.by_element`, once core and sleeve have taken up a radial overlap.

    They slide freely along their joint while they do, whatever holds them afterwards.
    """
    mesh = replace(space.mesh, body=replace(space.mesh.body, sliding_joint=True))
    sliding = space_on(replace(space.layout, mesh=mesh), space.order)
    matrices, unknowns = element_stiffness(sliding), sliding.by_element
    # The sleeve's u_r counts from the joint's, with the overlap added.
    stretched = np.zeros(unknowns.shape)
    stretched[mesh.regions > 0, 0::2] = overlap
    load = -np.bincount(unknowns.ravel(), (matrices @ stretched[..., None]).ravel())
    one_of_each = np.array([sliding.size + sliding.joint_nodes[0], 2 * sliding.size])
    tie_down(matrices, unknowns, one_of_each)
    eliminated = eliminate(matrices, unknowns, space.layout.patches, one_of_each, load[:, None], recoverable=True)
    return eliminated.recovered(np.zeros((2, 1)))[unknowns, 0] + stretched
