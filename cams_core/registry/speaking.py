"""Which language is at work: that of the running pipeline, or else the default one."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from cams_core.protocols import Language
from cams_core.registry.discovery import registry_with

_DEFAULT = "english"
_spoken: ContextVar[Language | None] = ContextVar("language", default=None)


@cache
def _default() -> Language:
    language: Language = registry_with(_DEFAULT).build("language", _DEFAULT)
    return language


def spoken() -> Language:
    return _spoken.get() or _default()


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Within it, `cams_core.language` and the sentence splitter use this language."""
    token = _spoken.set(language)
    try:
        yield
    finally:
        _spoken.reset(token)
