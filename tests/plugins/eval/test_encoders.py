import pytest
import torch
import transformers
from pytest import approx

from cams_core import BackendUnavailableError
from cams_eval.metrics.encoders import chunks, greedy_match
from support.studies import FERRY, measure, writes

SMALL = "sentence-transformers/all-MiniLM-L6-v2"


def test_bertscore_matches_each_token_to_its_nearest():
    x, y, between, special = [1.0, 0, 0], [0, 1.0, 0], [0.6, 0.8, 0], [0, 0, 1.0]
    candidate = torch.tensor([special, x, special])
    reference = torch.tensor([special, between, y, special])
    assert greedy_match(candidate, reference) == approx((0.6, 0.3))


def test_bertscore_is_one_for_the_reference_and_ranks_a_paraphrase_next():
    texts = FERRY["reference"], "A boat went down Monday. Frogmen arrived.", "Tax rates rose."
    same, near, far = (
        measure("bertscore", writes((t,)), model=SMALL, layer=6)["f1"] for t in texts
    )
    assert same == approx(1, abs=1e-5)
    assert same > near > far


def test_alignscore_cuts_its_context_into_even_chunks():
    context = " ".join(["One two three four five six seven eight nine ten."] * 80)
    assert [len(chunk.split()) for chunk in chunks(context)] == [260, 260, 260, 20]


def test_alignscore_reads_the_first_class_of_a_checkpoints_three_way_head(tmp_path):
    encoder = transformers.AutoModel.from_pretrained(SMALL)
    state = {f"base_model.{key}": value for key, value in encoder.state_dict().items()}
    state["tri_layer.weight"] = torch.zeros(3, encoder.config.hidden_size)
    state["tri_layer.bias"] = torch.tensor([0.7, 0.2, 0.1]).log()
    torch.save({"state_dict": state}, path := tmp_path / "align.ckpt")
    scores = measure("alignscore", writes(("A.",), ("B.",)), checkpoint=str(path), model=SMALL)
    assert scores == approx({"score": 0.7})


def test_a_file_that_is_no_checkpoint_is_named(tmp_path):
    (path := tmp_path / "notes.ckpt").write_text("hello")
    with pytest.raises(BackendUnavailableError, match=r"notes\.ckpt"):
        measure("alignscore", writes(("A.",)), checkpoint=str(path), model=SMALL)
