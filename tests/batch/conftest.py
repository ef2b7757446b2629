from contextlib import closing

import pytest

from batch.support import Desk


@pytest.fixture
def desk(tmp_path):
    with closing(Desk(tmp_path)) as made:
        yield made
