"""Places by latitude and longitude: their distances, and a map of them."""

import numpy as np
from scipy.spatial.distance import cdist

from mfltga_core.base.arrays import Floats

_RADIUS = 6371.0088  # the Earth's mean, in kilometres


def directions(degrees: Floats) -> Floats:
    latitude, longitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def great_circles(degrees: Floats) -> Floats:
    chords: Floats = cdist(*[directions(degrees)] * 2)
    return kilometres(chords)


def kilometres(chords: Floats) -> Floats:
    """In place, since the matrix may be large."""
    chords /= 2
    np.arcsin(np.minimum(chords, 1, out=chords), out=chords)
    chords *= 2 * _RADIUS
    return chords


def projected(degrees: Floats) -> Floats:
    """With north up, and true distances and bearings from the places' middle."""
    places = directions(degrees)
    x, y, z = places.mean(axis=0)
    latitude, longitude = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
    up, east, north = directions(
        np.array([[latitude, longitude], [0, longitude + 90], [latitude + 90, longitude]])
    )
    bearing = np.arctan2(places @ east, places @ north)
    distance = kilometres(np.linalg.norm(places - up, axis=1))
    return np.column_stack([distance * np.sin(bearing), distance * np.cos(bearing)])
