import pytest

from topics import read_records


@pytest.fixture
def write(tmp_path):
    def write(content, name="export.dat"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    """Read text or bytes from a file whose name gives nothing away."""
    return lambda content, **columns: read_records(write(content), **columns)
