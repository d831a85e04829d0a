import pytest

from gomory._kernel.base import force_wide


@pytest.fixture(params=["narrow", "wide"])
def scale(request):
    """Runs a test with machine integers, and with gmpy2 throughout on a share of its cases."""
    force_wide(request.param == "wide")
    yield (lambda count: count) if request.param == "narrow" else (lambda count: count // 5)
    force_wide(False)
