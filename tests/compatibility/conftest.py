import pytest

from tests.compatibility.record import recorded


@pytest.fixture(params=recorded(), ids=lambda folder: folder.name)
def baseline(request):
    """The folder of each recorded version."""
    return request.param
