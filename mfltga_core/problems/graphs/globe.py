"""Distances between places on the Earth, and a flat map of them.

`degrees` always has a row (latitude, longitude) for each place. The Earth is taken to be a sphere.
"""

import numpy as np
from scipy.spatial.distance import cdist

from mfltga_core.base.arrays import Floats

_EARTH_RADIUS_KM = 6371.0088  # The mean radius.


def unit_vectors(degrees: Floats) -> Floats:
    """Return each place as a point (x, y, z) on a sphere of radius 1."""
    latitude, longitude = np.radians(degrees).T
    from_axis = np.cos(latitude)
    x = from_axis * np.cos(longitude)
    y = from_axis * np.sin(longitude)
    return np.column_stack([x, y, np.sin(latitude)])


def great_circle_distances(degrees: Floats) -> Floats:
    """Return the matrix of the distances between the places along the surface, in kilometres."""
    places = unit_vectors(degrees)
    chords: Floats = cdist(places, places)
    return chords_to_kilometres(chords)


def chords_to_kilometres(chords: Floats) -> Floats:
    """Turn straight distances through a sphere of radius 1 into kilometres along the Earth.

    The array is changed in place and returned, since it may be large.
    """
    chords /= 2
    np.minimum(chords, 1, out=chords)  # Rounding can make a chord longer than the diameter.
    np.arcsin(chords, out=chords)
    chords *= 2 * _EARTH_RADIUS_KM
    return chords


def project_to_map(degrees: Floats) -> Floats:
    """Return a point (x, y) in kilometres for each place, on a map with north at the top.

    Distances and bearings from the middle of the places are true: it is an azimuthal equidistant
    projection.
    """
    places = unit_vectors(degrees)
    x, y, z = places.mean(axis=0)
    latitude, longitude = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
    # The middle, and the directions that are east and north from there.
    middle, east, north = unit_vectors(
        np.array([[latitude, longitude], [0, longitude + 90], [latitude + 90, longitude]])
    )
    bearing = np.arctan2(places @ east, places @ north)
    distance = chords_to_kilometres(np.linalg.norm(places - middle, axis=1))
    return np.column_stack([distance * np.sin(bearing), distance * np.cos(bearing)])
