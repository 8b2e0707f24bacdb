from .data.dataset import Dataset, load
from .errors import Cancelled, Caution, InputError
from .progress import Progress
from .threads import limit_threads

__all__ = ["Cancelled", "Caution", "Dataset", "InputError", "Progress", "limit_threads", "load"]
