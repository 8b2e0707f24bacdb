from .scaling import Nmds, nmds
from .tables import Biplot, biplot

__all__ = ["Biplot", "Nmds", "biplot", "nmds"]
