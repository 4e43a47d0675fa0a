"""The algorithms that a run can name."""

from mfltga_core.engine.mfltga import MFLTGA
from mfltga_core.engine.run import Algorithm
from mfltga_core.engine.spec import AlgorithmName

ALGORITHMS: dict[AlgorithmName, Algorithm] = {
    "mfltga": Algorithm("MF-LTGA", MFLTGA, multitask=True),
    "ltga": Algorithm("LTGA", MFLTGA, multitask=False),
}
