import geopandas as gpd
import pytest
import shapely


@pytest.fixture
def squares():
    """Three squares in a row, with centres at x = 500,500, 501,500 and 502,500."""
    shapes = [shapely.box(x, 4_000_000, x + 1000, 4_001_000) for x in (500_000, 501_000, 502_000)]
    columns = {"code": ["01001", "01003", "13001"], "región": ["Ávila", "León", "Cádiz"]}
    return gpd.GeoDataFrame(columns, geometry=shapes, crs="EPSG:32630")
