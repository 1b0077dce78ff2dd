import pytest

from support.bureau import build, open_bureau


@pytest.fixture
def bureau(tmp_path, built_once):
    with open_bureau(tmp_path, copy_of=built_once("bureau", build)) as bureau:
        yield bureau
