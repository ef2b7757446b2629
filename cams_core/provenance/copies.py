"""Finds documents that are one text: reprints of a wire story, or versions of a contract."""

from collections import Counter
from collections.abc import Mapping, Sequence

from cams_core.data.records import Document
from cams_core.text.sentences import sentence_spans
from cams_core.text.tokens import words

_SHINGLE_WORDS = 4
_LEAST_SHINGLES = 25
"""A shorter text can stand in another by chance, so it is a copy only of the very same words."""
_LEAST_SHARED = 0.7


def _shingles(text: str) -> set[tuple[str, ...]]:
    folded = words(text)
    shingles = set(zip(*(folded[offset:] for offset in range(_SHINGLE_WORDS)), strict=False))
    return shingles if len(shingles) >= _LEAST_SHINGLES else {tuple(folded or [text])}


def near_copies(documents: Sequence[Document]) -> tuple[tuple[str, ...], ...]:
    """Groups of document ids, the longest first. Most of each later one is in the first."""
    owner: dict[tuple[str, ...], str] = {}
    groups: dict[str, list[str]] = {}
    for document in sorted(documents, key=lambda document: -len(document.text)):
        shingles = _shingles(document.text)
        if not document.text.strip():
            continue
        shared = Counter(owner[shingle] for shingle in shingles if shingle in owner).most_common(1)
        if shared and shared[0][1] >= _LEAST_SHARED * len(shingles):
            groups[shared[0][0]].append(document.id)
        else:
            groups[document.id] = [document.id]
            owner.update(dict.fromkeys(shingles.difference(owner), document.id))
    return tuple(tuple(group) for group in groups.values() if len(group) > 1)


def _is_version(text: str, first: str) -> bool:
    """A reprint may be cut, and gain a credit at either end. A version changes what lies within."""
    from rapidfuzz.fuzz import partial_ratio

    whole = f" {' '.join(words(first))} "
    wordings = (words(text[start:end]) for start, end in sentence_spans(text))
    sentences = [f" {' '.join(wording)} " for wording in wordings if wording]
    kept = [index for index, sentence in enumerate(sentences) if sentence in whole]
    if not kept or len(kept) <= kept[-1] - kept[0]:
        return bool(sentences)
    edges = sentences[: kept[0]] + sentences[kept[-1] + 1 :]
    return any(partial_ratio(edge, whole, score_cutoff=100 * _LEAST_SHARED) for edge in edges)


def versions(groups: Sequence[Sequence[str]], documents: Mapping[str, Document]) -> tuple[str, ...]:
    """The near-copies that say something otherwise than the first of their group."""
    return tuple(
        doc_id
        for first, *rest in groups
        for doc_id in rest
        if _is_version(documents[doc_id].text, documents[first].text)
    )
