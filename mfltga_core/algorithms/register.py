"""The algorithms that a run can name."""

from mfltga_core.algorithms.gomea.search import MFGOMEA
from mfltga_core.algorithms.mfea.search import CMFEA, EMFEA
from mfltga_core.algorithms.mfltga.search import MFLTGA
from mfltga_core.engine.run import Algorithm
from mfltga_core.engine.spec import AlgorithmName

ALGORITHMS: dict[AlgorithmName, Algorithm] = {
    "mfltga": Algorithm("MF-LTGA", MFLTGA, multitask=True),
    "ltga": Algorithm("LTGA", MFLTGA, multitask=False),
    "c-mfea": Algorithm("C-MFEA", CMFEA, multitask=True, encoding="cayley"),
    "e-mfea": Algorithm("E-MFEA", EMFEA, multitask=True, encoding="cayley"),
    "ga": Algorithm("Plain GA", CMFEA, multitask=False, encoding="cayley"),
    "mf-gomea": Algorithm("MF-GOMEA", MFGOMEA, multitask=True),
    "gomea": Algorithm("GOMEA", MFGOMEA, multitask=False),
}

# The multitask algorithms that can lead a comparison, each with its single-task counterpart.
COUNTERPARTS: dict[AlgorithmName, AlgorithmName] = {"mfltga": "ltga", "mf-gomea": "gomea"}
