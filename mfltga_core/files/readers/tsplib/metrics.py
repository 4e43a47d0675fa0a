"""The weights that TSPLIB's EDGE_WEIGHT_TYPE gives to pairs of points."""

import numpy as np
from scipy.spatial.distance import cdist

from mfltga_core.base.arrays import Floats

PLANAR = ("EUC_2D", "CEIL_2D")
METRICS = (*PLANAR, "ATT", "GEO")

# TSPLIB's own constants; more exact ones would change some weights.
_PI = 3.141592
_EARTH_RADIUS = 6378.388


def metric_weights(points: Floats, metric: str, unrounded: bool) -> Floats:
    if metric == "GEO":
        weights = _great_circles(points)
    else:
        weights = cdist(points, points, "sqeuclidean")
        if metric == "ATT":
            weights /= 10
        np.sqrt(weights, out=weights)
    if unrounded:
        return weights
    if metric in ("CEIL_2D", "ATT"):
        return np.ceil(weights, out=weights)
    weights += 1 if metric == "GEO" else 0.5
    return np.floor(weights, out=weights)


def _great_circles(points: Floats) -> Floats:
    """Kilometres between latitudes and longitudes that are written as degrees.minutes."""
    degrees = np.trunc(points)
    latitude, longitude = (_PI * (degrees + 5 * (points - degrees) / 3) / 180).T
    weights = np.zeros((len(points), len(points)))
    for row in range(len(points)):
        across = np.cos(longitude[row] - longitude[:row])
        apart = np.cos(latitude[row] - latitude[:row])
        together = np.cos(latitude[row] + latitude[:row])
        cosine = ((1 + across) * apart - (1 - across) * together) / 2
        weights[row, :row] = weights[:row, row] = _EARTH_RADIUS * np.arccos(cosine.clip(-1, 1))
    return weights
