import pytest

import fortran_ref  # a missing Fortran fails the tests; it never skips them
from pyport import listing


@pytest.fixture(params=[fortran_ref, listing], ids=["fortran", "python"])
def side(request):
    return request.param
