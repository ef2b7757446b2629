import os

import pytest

from cams_core import (
    BackendError,
    Block,
    Component,
    Document,
    Judgment,
    Registry,
    Topic,
    read_documents,
)
from cams_core.storage.cache import Cache
from support.pipelines import offering, pipeline


class CountingNLI:
    model = "counting"

    def __init__(self, fingerprint="one"):
        self.fingerprint, self.asked = fingerprint, []

    def judge(self, pairs):
        self.asked += pairs
        return [Judgment(0.5, 0.25, 0.25) for _ in pairs]


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CAMS_CACHE_DIR", str(tmp_path / "cache"))


def asked(nli, overrides=None):
    run = pipeline(overrides, offers={"nli": nli}).start(Topic("t", ()))
    assert run.entail([("a", "b")] * 2) == [Judgment(0.5, 0.25, 0.25)] * 2
    return len(nli.asked)


def test_a_pair_is_scored_once_for_each_model_revision():
    assert [asked(CountingNLI(name)) for name in ("one", "one", "two")] == [1, 0, 1]


def test_without_the_cache_nothing_is_written(tmp_path):
    assert [asked(CountingNLI(), {"pipeline.cache": False}) for _ in range(2)] == [1, 1]
    assert not (tmp_path / "cache").exists()


def test_only_the_owner_can_read_it_and_it_can_be_cleared():
    cache = Cache()
    cache.set_many({"key": b"text"})
    assert all(p.stat().st_mode & 0o077 == 0 for p in [cache.directory, *cache.directory.iterdir()])
    cache.clear()
    assert Cache().get_many(["key"]) == {}


def test_the_oldest_entries_go_at_the_size_limit():
    cache = Cache(megabytes=1)
    for number in range(200):
        cache.set_many({str(number): os.urandom(20_000)})
    kept = cache.get_many([str(number) for number in range(200)])
    assert "199" in kept and "0" not in kept
    assert sum(map(len, kept.values())) <= 2**20


def test_a_damaged_cache_does_not_stop_the_run():
    Cache().directory.mkdir(parents=True)
    (Cache().directory / "cache.db").write_bytes(b"not a database" * 100)
    assert asked(CountingNLI()) == 1


def test_a_backend_that_loses_answers_is_named():
    nli = CountingNLI()
    nli.judge = lambda pairs: []
    with pytest.raises(BackendError, match="nli backend"):
        asked(nli)


def test_clearing_spares_other_files_in_the_folder():
    cache = Cache()
    cache.set_many({"key": b"text"})
    (cache.directory / "stock.csv").write_text("mine")
    cache.clear()
    assert [path.name for path in cache.directory.iterdir()] == ["stock.csv"]


def test_a_pickle_in_the_database_is_not_loaded():
    import diskcache

    with diskcache.Cache(Cache().directory) as store:
        store.set("key", Unpickled())
    assert Cache().get_many(["key"]) == {}


class Unpickled:
    def __reduce__(self):
        return bytes, (3,)


class CountingReader:
    suffixes = (".slow",)

    def __init__(self):
        self.names = []

    def read(self, file):
        self.names.append(file.name)
        file.warn(f"{file.name} has a smudge.")
        return [Document(file.name, file.text(), blocks=(Block("heading", 0, 2),))]


def test_only_a_new_or_changed_file_is_read_again(tmp_path):
    (folder := tmp_path / "sources").mkdir()
    reader = CountingReader()
    registry = Registry.installed({"slow": offering("reader", Component("slow", lambda _: reader))})

    def read(**options):
        reader.names.clear()
        sources = read_documents([folder], registry=registry, warn=lambda _: None, **options)
        return list(sources), sources.unread

    for name in "abc":
        (folder / f"{name}.slow").write_text("One.")
    assert read(cache=Cache()) == read(cache=Cache()) == read()
    (folder / "b.slow").write_text("Two.")
    (folder / "d.slow").write_text("One.")
    documents, unread = read(cache=Cache())
    assert reader.names == ["b.slow", "d.slow"]
    assert (documents, unread) == read() and len(unread) == 4
    assert not read(cache=Cache(), readers={".slow": "text"})[1]


def test_the_estimate_follows_the_input_and_the_pace_of_the_model():
    def seconds(words):
        topic = Topic("t", (Document("d", "A word. " * 2000),), ("word " * words,))
        return pipeline(offers={"nli": CountingNLI()}).seconds_for([topic], "attribute")

    usual = seconds(1000)
    assert usual > 2 * seconds(100)
    run = pipeline(offers={"nli": CountingNLI()}).start(Topic("t", ()))
    for word in ("One.", "Two."):
        run.entail([(word, word)], "nli_verify")
    assert seconds(1000) == usual
    run.entail([("premise " * 500, str(number)) for number in range(64)], "nli_verify")
    assert seconds(1000) < usual / 2
