from .reading import Reading, read_records
from .table_preview import TablePreview, preview

__all__ = ["Reading", "TablePreview", "preview", "read_records"]
