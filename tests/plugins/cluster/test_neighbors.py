import tracemalloc

import numpy as np
import pytest

from support.clusters import real, topic


def search(vectors, k, megabytes=32):
    return real(f"neighbors.block_megabytes={megabytes}").start(topic({})).neighbors(vectors, k)


def unit_rows(count):
    rows = np.random.default_rng(0).normal(size=(count, 16)).astype(np.float32)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def test_blocks_give_what_the_whole_matrix_would():
    vectors = unit_rows(700)
    whole = vectors @ vectors.T - 3 * np.eye(700)
    indexes, cosines = search(vectors, 5, megabytes=1)
    assert np.allclose(cosines, -np.sort(-whole, axis=1)[:, :5], atol=1e-5)
    assert np.allclose(cosines, np.take_along_axis(whole, indexes, axis=1), atol=1e-5)


def test_identical_rows_go_lowest_first_and_never_to_themselves():
    indexes, _ = search(np.repeat(unit_rows(1), 5, axis=0), 2)
    assert indexes.tolist() == [[1, 2], [0, 2], [0, 1], [0, 1], [0, 1]]


@pytest.mark.parametrize(("count", "columns"), [(0, 0), (1, 0), (3, 2)])
def test_few_rows(count, columns):
    assert [found.shape for found in search(unit_rows(count), 10)] == [(count, columns)] * 2


def test_memory_stays_near_the_block():
    vectors = unit_rows(4000)
    search(vectors[:2], 1, megabytes=2)
    tracemalloc.start()
    search(vectors, 5, megabytes=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 2**20
