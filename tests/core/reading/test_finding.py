"""Which files are read, under which ids, and by which reader."""

import hashlib
import json

import pytest

from cams_core import Component, ConfigError, Document, InputError, Registry, read_documents
from support.files import pdf
from support.pipelines import offering


def make(root, files):
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def ids(paths, **options):
    return [document.id for document in read_documents(paths, **options)]


def test_files_of_one_name_get_distinct_ids(tmp_path):
    make(tmp_path, {"a/report.txt": "One.", "b/report.txt": "Two.", "b/other.txt": "Three."})
    assert ids([tmp_path / "a", tmp_path / "b"]) == ["a/report.txt", "other.txt", "b/report.txt"]
    assert ids(tmp_path) == ["a/report.txt", "b/other.txt", "b/report.txt"]


def test_a_file_counts_once_however_it_is_reached(tmp_path):
    make(tmp_path, {"a.txt": "One."})
    (tmp_path / "link.txt").symlink_to("a.txt")
    (tmp_path / "loop").symlink_to(".")
    (document,) = read_documents([tmp_path, tmp_path / "a.txt"])
    assert (document.id, document.sha256) == ("a.txt", hashlib.sha256(b"One.").hexdigest())


def test_a_folder_is_read_in_natural_order_without_its_litter(tmp_path):
    litter = [".DS_Store", ".git/config", "~$memo.docx", "Thumbs.db", "2_files/ad.html"]
    make(tmp_path, dict.fromkeys(["10.txt", "2.html", *litter], "Some text."))
    warnings = []
    assert ids([tmp_path], warn=warnings.append) == ["2.html", "10.txt"]
    assert warnings == []


def test_dated_sources_are_ordered_by_date(tmp_path):
    days = {"a.json": "2025-03-02", "b.json": "2025-03-01"}
    make(tmp_path, {name: json.dumps({"text": "A.", "date": day}) for name, day in days.items()})
    assert ids([tmp_path]) == ["b.json", "a.json"]


def test_bad_files_among_good_ones_are_named_and_left_out(tmp_path):
    bad = {"blank.txt": " \n", "empty.txt": "", "photo.png": bytes(range(256)), "scan.pdf": pdf("")}
    make(tmp_path, {"good.txt": "Some text.", **bad})
    warnings = []
    assert ids([tmp_path], warn=warnings.append) == ["good.txt"]
    assert [warning.split()[0] for warning in warnings] == list(bad)
    (tmp_path / "good.txt").unlink()
    with pytest.raises(InputError, match=r"(?s)no source to read.*empty.txt is empty.*scan.pdf"):
        read_documents([tmp_path])


def test_a_missing_path_is_an_error_even_among_good_ones(tmp_path):
    make(tmp_path, {"good.txt": "Some text."})
    with pytest.raises(InputError, match=r"gone\.txt does not exist"):
        read_documents([tmp_path / "good.txt", tmp_path / "gone.txt"])


def test_an_oversized_file_is_refused_if_named_and_left_out_of_a_folder(tmp_path):
    make(tmp_path, {"good.txt": "Some text."})
    with (tmp_path / "film.txt").open("wb") as sparse:
        sparse.truncate(201 * 2**20)
    warnings = []
    assert ids([tmp_path], warn=warnings.append) == ["good.txt"]
    assert "limit of 200 MB" in warnings[0]
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_documents(sorted(tmp_path.iterdir()))


@pytest.mark.parametrize(
    ("make_files", "limit"),
    [
        (lambda: {"d/" * 51 + "a.txt": "A."}, "50 nested folders"),
        (lambda: {"a.md": "> " * 200 + "A."}, "100 nested blocks"),
        (lambda: {"a.jsonl": '{"text": "A."}\n' * 10_001}, "10,000 documents"),
        (lambda: {f"{n}.txt": "" for n in range(10_001)}, "10,000 documents"),
        (lambda: {"a.txt": "Some word\n" * 800_001}, "8,000,000 characters"),
    ],
)
def test_limits_are_named(tmp_path, make_files, limit):
    make(tmp_path, make_files())
    with pytest.raises(InputError, match=f"limit of {limit}"):
        read_documents([tmp_path])


class Shouting:
    suffixes = (".txt", ".shout")

    def read(self, file):
        return [Document(file.name, file.text().upper())]


def with_readers(*names):
    plugins = {name: offering("reader", Component(name, lambda _: Shouting())) for name in names}
    return Registry.installed(plugins)


def test_a_plugin_reads_a_new_suffix_and_an_old_one_only_when_chosen(tmp_path):
    make(tmp_path, {"a.shout": "one", "b.txt": "two"})
    registry = with_readers("loud")
    assert [d.text for d in read_documents([tmp_path], registry=registry)] == ["ONE", "two"]
    chosen = read_documents([tmp_path], registry=registry, readers={".txt": "loud"})
    assert [d.text for d in chosen] == ["ONE", "TWO"]
    with pytest.raises(ConfigError, match=r"both read \.shout files"):
        read_documents([tmp_path], registry=with_readers("loud", "louder"))
