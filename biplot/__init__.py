"""HJ, GH and JK biplots, and non-metric multidimensional scaling."""

import lazy_loader

# The public names stand in __init__.pyi and load on first use, so that the window opens before the numerical libraries.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
