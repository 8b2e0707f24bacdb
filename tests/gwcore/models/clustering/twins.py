"""Fuzzy GW clustering by its definition, with the whole matrix of interactions."""

import numpy as np


def interaction(distances, people, a=1, b=1):
    apart = np.where(distances > 0, distances, distances[distances > 0].min() / 2)
    g = np.outer(people, people) ** b / apart**a * (1 - np.eye(len(people)))
    return g / g.sum(axis=1, keepdims=True)


def iterate(x, centres, g, fuzziness, own_weight):
    """The memberships and the centres, in the order of the first variable."""
    previous = np.inf
    while True:
        t = ((x[:, None] - centres) ** 2).sum(axis=2) ** (-1 / (fuzziness - 1))
        t /= t.sum(axis=1, keepdims=True)
        u = own_weight * t + (1 - own_weight) * g @ t
        centres = (u**fuzziness).T @ x / (u**fuzziness).sum(axis=0)[:, None]
        if abs(u - previous).max() < 1e-9:
            order = np.argsort(centres[:, 0])
            return u[:, order], centres[order]
        previous = u
