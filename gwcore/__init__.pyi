from .data.dataset import Dataset, load
from .errors import Cancelled, Caution, InputError
from .models.linear.api import regression
from .models.linear.result import Regression
from .progress import Progress
from .threads import limit_threads

__all__ = [
    "Cancelled",
    "Caution",
    "Dataset",
    "InputError",
    "Progress",
    "Regression",
    "limit_threads",
    "load",
    "regression",
]
