"""The words of a text that carry its content."""

from cams_core.text import words

_FUNCTION_WORDS = frozenset(
    "a an the and or but if of to in on at by for with from as into about than then that this "
    "these those is are was were be been being has have had do does did will would can could "
    "it its he she his her him they them their we our i you your s who which what when where how "
    "why there also so up out said says say told according".split()
)


def stems(text: str) -> list[str]:
    """Every word, cut short so that its inflections agree."""
    return [word.removesuffix("s")[:6] for word in words(text)]


def content_stems(text: str) -> set[str]:
    return {word.removesuffix("s")[:6] for word in words(text) if word not in _FUNCTION_WORDS}
