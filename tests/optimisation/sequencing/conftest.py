import pytest


@pytest.fixture(params=[False, True], ids=["strict", "relaxed"])
def relaxed(request):
    return request.param
