"""Compute edge weights from coordinates, by the rules of the TSPLIB file format.

A file names its rule, here called a metric, in its EDGE_WEIGHT_TYPE line:

- EUC_2D is the distance in the plane, rounded to the nearest whole number.
- CEIL_2D is that distance, rounded up.
- ATT is that distance divided by the square root of 10, rounded up.
- GEO is the distance over the globe in kilometres, rounded down and increased by 1.
"""

import numpy as np
from scipy.spatial.distance import cdist

from mfltga_core.base.arrays import Floats

# Apart from their rounding, these metrics are the plain distance.
EUCLIDEAN_METRICS = ("EUC_2D", "CEIL_2D")
METRICS = (*EUCLIDEAN_METRICS, "ATT", "GEO")

# These are TSPLIB's own constants. More exact ones would change some weights.
_PI = 3.141592
_EARTH_RADIUS = 6378.388


def metric_weights(points: Floats, metric: str, *, unrounded: bool) -> Floats:
    """Return the square matrix of weights between the points, which are given one to a row."""
    if metric == "GEO":
        weights = _globe_distances(points)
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


def _globe_distances(points: Floats) -> Floats:
    """Return the kilometres between latitudes and longitudes in which 48.30 means 48°30'."""
    whole_degrees = np.trunc(points)
    # The decimals are minutes, of which a degree has 60 and not 100: hence the factor of 5/3.
    degrees = whole_degrees + 5 * (points - whole_degrees) / 3
    latitude, longitude = (_PI * degrees / 180).T
    weights = np.zeros((len(points), len(points)))
    for row in range(len(points)):
        cos_longitude_gap = np.cos(longitude[row] - longitude[:row])
        cos_latitude_gap = np.cos(latitude[row] - latitude[:row])
        cos_latitude_sum = np.cos(latitude[row] + latitude[:row])
        # This is TSPLIB's formula for the angle between two places, seen from the Earth's centre.
        cos_angle = (
            (1 + cos_longitude_gap) * cos_latitude_gap - (1 - cos_longitude_gap) * cos_latitude_sum
        ) / 2
        distances = _EARTH_RADIUS * np.arccos(cos_angle.clip(-1, 1))
        weights[row, :row] = distances
        weights[:row, row] = distances
    return weights
