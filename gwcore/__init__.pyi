from .areal.autocorrelation.api import autocorrelation
from .areal.autocorrelation.result import Autocorrelation
from .areal.regression.api import spatial_regression
from .areal.regression.result import SpatialRegression
from .areal.weights.api import neighbours
from .areal.weights.result import SpatialWeights
from .data.dataset import Dataset, load
from .errors import Cancelled, Caution, InputError
from .models.linear.api import regression
from .models.linear.result import Regression
from .models.specification.diagnostics import Collinearity, collinearity
from .models.specification.selection import Selection, select
from .progress import Progress
from .threads import limit_threads
from .tools.distances import DistanceMatrix, distance_matrix
from .tools.grids import grid

__all__ = [
    "Autocorrelation",
    "Cancelled",
    "Caution",
    "Collinearity",
    "Dataset",
    "DistanceMatrix",
    "InputError",
    "Progress",
    "Regression",
    "Selection",
    "SpatialRegression",
    "SpatialWeights",
    "autocorrelation",
    "collinearity",
    "distance_matrix",
    "grid",
    "limit_threads",
    "load",
    "neighbours",
    "regression",
    "select",
    "spatial_regression",
]
