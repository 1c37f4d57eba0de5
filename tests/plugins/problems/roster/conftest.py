import pytest

TABLES = {
    "staff": "name,skills\nNurse 01,senior\nNurse 02,senior\nNurse 03,\nNurse 04,\n",
    "shifts": "shift,start,end\nE,7:00,15:00\nN,22:00,7:00\n",
    "period": "first,last\n2027-03-01,2027-03-04\n",
    "cover": "shift,need\nE,1\nN,1\n",
}


@pytest.fixture
def unit(write, plain):
    """Write a small unit's folder, with some tables added, replaced, or with None left out."""

    def write_unit(**tables):
        given = {name: text for name, text in (TABLES | tables).items() if text is not None}
        paths = [write(f"unit/{name}.csv", text) for name, text in given.items()]
        return paths[0].parent

    return write_unit
