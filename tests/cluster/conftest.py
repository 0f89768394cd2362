"""The fixture with which the tests of this folder inject disk faults."""

import pytest
from interrupting import build_faulty_disk


@pytest.fixture(scope="session")
def fault(tmp_path_factory):
    """fault(call, number, errno) gives the words that start a rank with that fault."""
    return build_faulty_disk(tmp_path_factory.mktemp("faulty_disk"))
