"""One least-squares problem, solved for each of several candidates for how the variance differs between its points."""

from dataclasses import dataclass

import numpy as np

from geometries.arrays import Array

RESOLUTION = 1e-9
"""A relative difference of area below this is rounding, and no evidence of anything."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """Every array has the candidates along its first axis. Variances are known up to a common factor."""

    variances: Array
    coefficients: Array
    unit_covariance: Array
    residuals: Array
    freedom: Array
    """One less the leverage of each point."""
    log_determinant: Array
    """The part of −2 ln(restricted likelihood) that does not depend on the residuals."""
    dof: int

    @property
    def squares(self) -> Array:
        """The weighted sum of the squared residuals."""
        return (self.residuals**2 / self.variances).sum(axis=1)


def solve_candidates(basis: Array, values: Array, variances: Array, freedom: Array | float = 1.0) -> Candidates:
    """`freedom` is under one where each point has had the mean of its load taken off already."""
    roots = np.sqrt(variances)
    orthogonal, triangle = np.linalg.qr(basis / roots[:, :, None])
    inverse = np.linalg.inv(triangle)
    coefficients = np.einsum("cij,cj->ci", inverse, np.einsum("cnj,cn->cj", orthogonal, values / roots))
    diagonal = np.abs(np.diagonal(triangle, axis1=1, axis2=2))
    return Candidates(
        variances=variances,
        coefficients=coefficients,
        unit_covariance=inverse @ inverse.transpose(0, 2, 1),
        residuals=values - coefficients @ basis.T,
        freedom=freedom - (orthogonal**2).sum(axis=2),
        log_determinant=(freedom * np.log(variances)).sum(axis=1) + 2 * np.log(diagonal).sum(axis=1),
        dof=round(float(np.sum(freedom * np.ones(len(values))))) - basis.shape[1],
    )


def log_likelihood(log_determinant: Array, squares: Array, dof: int) -> Array:
    """The restricted likelihood, with the common factor of the variances integrated out."""
    return -0.5 * (log_determinant + dof * np.log(np.maximum(squares, 1e-60)))


def probabilities(log_weights: Array) -> Array:
    """Along the first axis."""
    weights = np.exp(log_weights - log_weights.max(axis=0))
    return weights / weights.sum(axis=0)


def chance_of_residuals(fits: Candidates, log_prior: Array) -> Array:
    """For each point, how often chance alone would put it this far from what the other points predict.

    The other points also weigh the candidates, so a wild point cannot excuse itself as scatter in force.
    """
    from scipy.special import stdtr

    if fits.dof < 2:
        return np.ones(fits.residuals.shape[1])
    freedom = np.maximum(fits.freedom, 1e-9)
    own = np.where(fits.freedom > 1e-9, fits.residuals**2 / fits.variances / freedom, 0.0)
    others = np.maximum(fits.squares[:, None] - own, (fits.dof - 1) * RESOLUTION**2 / fits.variances)
    determinant_without = fits.log_determinant[:, None] + np.log(freedom / fits.variances)
    weights = probabilities(log_prior[:, None] + log_likelihood(determinant_without, others, fits.dof - 1))
    studentised = np.sqrt(own / others * (fits.dof - 1))
    return (weights * 2 * stdtr(fits.dof - 1, -studentised)).sum(axis=0)
