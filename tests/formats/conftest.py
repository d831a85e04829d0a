import warnings

import pytest

import gomory


@pytest.fixture
def read(tmp_path):
    """Read a model from text. A warning that the test does not expect is an error."""

    def read(content, name, warns=None):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        if warns:
            with pytest.warns(UserWarning, match=warns):
                return gomory.read(path)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return gomory.read(path)

    return read
