"""A Gaussian process conditioned on its observations."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from hazard.arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class Kriging:
    """`precision` is the inverse of the observations' covariance."""

    precision: Floats
    observed: Floats

    @classmethod
    def of(cls, covariance: Floats, observed: Floats) -> Kriging:
        return cls(linalg.cho_solve(linalg.cho_factor(covariance), np.eye(len(observed))), observed)

    def predict(self, covariance: Floats, variance: Floats | float) -> tuple[Floats, Floats]:
        """Mean and standard deviation, from a row of covariances with the observations."""
        weights = covariance @ self.precision
        left = variance - np.einsum("ij,ij->i", weights, covariance)
        return weights @ self.observed, np.sqrt(np.maximum(left, 0))

    def surprises(self) -> Floats:
        """Each observation's distance from what the others predict, in standard deviations."""
        diagonal = np.diag(self.precision)
        return np.asarray(self.precision @ self.observed / np.sqrt(np.maximum(diagonal, 1e-12)))

    def without(self, rows: Indices) -> Kriging:
        """As if `rows` had never been observed. They keep their places, with no weight."""
        columns = self.precision[:, rows]
        precision = np.dot(columns, -np.linalg.solve(columns[rows], columns.T))
        precision += self.precision
        precision[rows] = precision[:, rows] = 0
        return Kriging(precision, self.observed)
