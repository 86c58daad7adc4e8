"""Regression of k and n together, with each run's own error and the scatter between runs."""

from dataclasses import dataclass

import numpy as np

from centrilab.analysis.arrays import Array


@dataclass(frozen=True)
class Residuals:
    """How far a typical run lies from the line, as (2, 2) covariances of k and n.

    The scatter cannot be below zero, so the runs may lie closer to the line than `expected`.
    """

    observed: Array  # from the weighted residuals
    expected: Array  # its own error plus the scatter
    run_error: Array  # its own error alone


@dataclass(frozen=True)
class Regression:
    """y = X β for the two columns of y. β is ordered as k's coefficients, then n's."""

    coefficients: Array  # (2, terms)
    covariance: Array  # (2 terms, 2 terms); NaN without the runs to estimate it
    scatter: Array  # (2, 2): between runs, beyond their own errors
    weights: Array  # (runs, 2, 2)
    residuals: Residuals | None = None  # only where runs have errors of their own


def stacked(design: Array) -> Array:
    """Each run's design row as a (2, 2 terms) matrix that gives its k and n from β."""
    matrices: Array = np.einsum("ab,ip->iabp", np.eye(2), design).reshape(len(design), 2, -1)
    return matrices


def _solve(rows: Array, y: Array, weights: Array) -> tuple[Array, Array]:
    weighted = (weights @ rows).reshape(-1, rows.shape[2])
    information = weighted.T @ rows.reshape(weighted.shape)
    return np.linalg.solve(information, weighted.T @ y.ravel()), information


def _restricted_scatter(rows: Array, y: Array, errors: Array, residual: Array) -> Array:
    """The scatter between runs, by restricted maximum likelihood."""
    from scipy.optimize import minimize

    scale = np.sqrt(np.diag(residual + errors.mean(axis=0)))

    def scatter(parameters: Array) -> Array:
        root = scale[:, None] * np.array([[parameters[0], 0.0], [parameters[1], parameters[2]]])
        covariance: Array = root @ root.T
        return covariance

    def deviance(parameters: Array) -> float:
        total = errors + scatter(parameters)
        weights = np.linalg.inv(total)
        beta, information = _solve(rows, y, weights)
        miss = y - rows @ beta
        logs = np.linalg.slogdet(total)[1].sum() + np.linalg.slogdet(information)[1]
        return float(logs + np.einsum("ia,iab,ib->", miss, weights, miss)) / len(y)

    best = minimize(deviance, [0.5, 0.0, 0.5], method="BFGS", options={"gtol": 1e-6}).x
    return scatter(np.where(np.abs(best) < 1e-3, 0.0, best))


def _residuals(miss: Array, weights: Array, scatter: Array, dof: int) -> Residuals:
    """Each run's residual is rescaled to a run of mean weight, so that a rough run counts as one."""
    expected = np.linalg.inv(weights.mean(axis=0))
    standardised = np.linalg.solve(np.linalg.cholesky(np.linalg.inv(weights)), miss[..., None])[..., 0]
    rescaled = standardised @ np.linalg.cholesky(expected).T
    return Residuals(rescaled.T @ rescaled / dof, expected, expected - scatter)


def regress(design: Array, y: Array, errors: Array) -> Regression:
    """The regression of y (runs, 2), whose own covariances are `errors` (runs, 2, 2) or NaN.

    Where no run has errors this is ordinary least squares. Otherwise each run is weighted by its
    error plus the scatter, and those without one all get the mean error of the rest.
    """
    runs, terms = design.shape
    ordinary = np.linalg.lstsq(design, y, rcond=None)[0]
    miss = y - design @ ordinary
    residual = miss.T @ miss / (runs - terms) if runs > max(terms, 2) else np.full((2, 2), np.nan)
    known = np.isfinite(errors).all(axis=(1, 2))
    if not known.any() or np.isnan(residual).any():
        covariance = np.kron(residual, np.linalg.inv(design.T @ design))
        return Regression(ordinary.T, covariance, residual, np.tile(np.eye(2), (runs, 1, 1)))
    # The floor, 0.01 % of k and n, keeps an exactly fitted table from taking all the weight.
    errors = np.where(known[:, None, None], errors, errors[known].mean(axis=0))
    errors = errors + np.diag((1e-4 * y.mean(axis=0)) ** 2)
    rows = stacked(design)
    scatter = _restricted_scatter(rows, y, errors, residual)
    weights = np.linalg.inv(errors + scatter)
    beta, information = _solve(rows, y, weights)
    residuals = _residuals(y - rows @ beta, weights, scatter, runs - terms)
    return Regression(beta.reshape(2, terms), np.linalg.inv(information), scatter, weights, residuals)
