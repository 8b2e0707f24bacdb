"""Reads the exports of bibliographic databases, and plain tables, into one table of records.

`files` opens folders and archives, `formats` cuts a file into entries, `databases` knows what their fields mean,
and `draft` turns each into a row of the table in `fields`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
