"""The engine's definitions, written the slow and obvious way with n × n matrices."""

import numpy as np

KERNEL_NAMES = ["bisquare", "gaussian", "exponential", "tricube", "boxcar"]


def minkowski(places, points, power=2.0, rotation=0.0):
    turn = np.array([[np.cos(rotation), np.sin(rotation)], [-np.sin(rotation), np.cos(rotation)]])
    return np.linalg.norm((places[:, None] - points[None]) @ turn, power, axis=2)


def haversine(places, points):
    (lon1, lat1), (lon2, lat2) = np.radians(places).T[:, :, None], np.radians(points).T[:, None]
    half = np.sin((lat1 - lat2) / 2) ** 2 + np.cos(lat1) * np.cos(lat2) * np.sin((lon1 - lon2) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(half))


def weights(distances, kernel, bandwidth, fixed=False):
    n = distances.shape[1]
    if fixed:
        radii = np.full((len(distances), 1), float(bandwidth))
    else:
        radii = np.sort(distances, axis=1)[:, [min(int(bandwidth), n) - 1]] * max(bandwidth / n, 1)
    u = distances / np.where(radii > 0, radii, 1)
    formula = {
        "gaussian": np.exp(-(u**2) / 2),
        "exponential": np.exp(-u),
        "bisquare": (1 - u**2) ** 2 * (u < 1),
        "tricube": (1 - u**3) ** 3 * (u < 1),
        "boxcar": 1.0 * (u <= 1),
    }
    return np.where(radii > 0, formula[kernel], distances == 0)


def moments(weights, columns, origins):
    shifted = columns[None] - origins[:, None]
    return np.einsum("ij,ija,ijb->iab", weights, shifted, shifted)


def condition(matrix):
    scale = np.sqrt(np.diag(matrix))
    return np.linalg.cond(matrix / np.outer(scale, scale), 1) if scale.all() else np.inf


def dense(blocks, size):
    """The weights of these blocks as a matrix."""
    rows = []
    for block in blocks:
        part = np.zeros((len(block.places), size))
        np.add.at(part, (np.repeat(np.arange(len(part)), np.diff(block.start)), block.index), block.weight)
        rows.append(part)
    return np.vstack(rows)
