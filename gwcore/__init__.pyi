from .errors import Cancelled, Caution, InputError
from .progress import Progress
from .threads import limit_threads

__all__ = ["Cancelled", "Caution", "InputError", "Progress", "limit_threads"]
