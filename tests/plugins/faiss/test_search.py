import logging

import numpy as np
import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

from cams_core import BackendUnavailableError, Pipeline, Topic, read_documents, stages
from support import ROOT

faiss = pytest.importorskip("faiss")


def start(use="faiss", **options):
    return Pipeline.from_config({"neighbors": {"use": use, **options}}).start(Topic("t", ()))


def unit_rows(count, width=24, centres=None):
    random = np.random.default_rng(0)
    rows = random.normal(size=(count, width))
    if centres:
        rows += 2 * random.normal(size=(centres, width))[random.integers(centres, size=count)]
    return (rows / np.linalg.norm(rows, axis=1, keepdims=True)).astype(np.float32)


@given(st.lists(st.integers(0, 11), max_size=40), st.integers(0, 12))
def test_the_exact_index_agrees_with_the_default_however_rows_repeat(picks, k):
    vectors = unit_rows(12)[picks]
    found, cosines = start().neighbors(vectors, k)
    expected, expected_cosines = start("numpy").neighbors(vectors, k)
    assert found.tolist() == expected.tolist()
    np.testing.assert_allclose(cosines, expected_cosines, atol=1e-5)


def test_more_probes_buy_recall():
    vectors = unit_rows(4000, centres=200)
    exact = start().neighbors(vectors, 10)[0]

    def recall(probes):
        run = start(index="approximate", probes=probes, device="cpu")
        found = run.neighbors(vectors, 10)[0]
        assert run.models["neighbors"] == "faiss, approximate, cpu"
        return (found[:, :, None] == exact[:, None, :]).any(axis=1).mean()

    assert recall(1) < recall(16)
    assert recall(16) > 0.98


def test_a_cell_with_too_few_rows_leaves_gaps_at_the_end():
    found, cosines = start(index="approximate", probes=1).neighbors(unit_rows(400), 150)
    gaps = found == -1
    assert gaps[:, -1].all()
    assert (gaps[:, :-1] <= gaps[:, 1:]).all()
    assert np.isfinite(cosines).all()


def test_without_a_gpu_it_says_cpu_and_refuses_to_pretend(monkeypatch, caplog):
    monkeypatch.setattr(faiss, "get_num_gpus", lambda: 0)
    monkeypatch.setattr(logging.getLogger("cams"), "propagate", True)
    with caplog.at_level(logging.INFO, "cams"):
        start().neighbors(unit_rows(5), 2)
    assert "FAISS searches on the CPU." in caplog.messages
    with pytest.raises(BackendUnavailableError, match=r"sees no GPU.*faiss-gpu"):
        start(device="gpu").neighbors(unit_rows(5), 2)


def test_with_a_gpu_the_index_moves_there_unless_k_is_past_its_limit(monkeypatch):
    """The stand-in leaves the index on the CPU, so this tests the choice, not the GPU."""
    moved = []
    stand_ins = {
        "get_num_gpus": lambda: 1,
        "GpuResourcesVector": list,
        "StandardGpuResources": object,
        "index_cpu_to_gpu_multiple_py": lambda resources, index: moved.append(resources) or index,
    }
    for name, value in stand_ins.items():
        monkeypatch.setattr(faiss, name, value, raising=False)
    monkeypatch.setattr("cams_faiss.search._ROWS_WORTH_A_GPU", 50)
    run = start()

    def device(rows, k):
        run.neighbors(unit_rows(rows, 4), k)
        return run.models["neighbors"][-3:]

    assert [device(49, 5), device(50, 5), device(60, 5)] == ["cpu", "gpu", "gpu"]
    assert moved[0] == moved[1]
    assert device(2050, 2048) == "cpu"
    assert "at most 2048" in run.warnings[0]
    monkeypatch.delattr(faiss, "GpuResourcesVector")  # as on a Mac
    assert device(60, 5) == "cpu"


def test_the_exact_index_gives_the_default_clusters_also_with_reprints():
    documents = read_documents([ROOT / "examples" / "harbour-fire"])
    reprints = [evolve(documents[-1], id=f"reprint-{number}") for number in range(25)]
    topic = Topic("t", (*documents, *reprints))

    def gathered(use):
        run = Pipeline.from_config({"neighbors": {"use": use}}).start(topic)
        return stages.gather(run), run.models.get("neighbors", "")

    (expected, _), (found, searched_by) = gathered("numpy"), gathered("faiss")
    assert searched_by.startswith("faiss, exact")
    assert len(found.clusters) < len(found.claims) / 4
    assert (found.clusters, found.conflicts) == (expected.clusters, expected.conflicts)
