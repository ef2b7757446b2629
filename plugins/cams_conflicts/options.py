"""The keys of `[conflicts]`."""

from attrs import field, frozen
from attrs.validators import and_, ge, le

_SHARE = and_(ge(0.0), le(1.0))


@frozen(kw_only=True)
class ValuesOptions:
    threshold: float = field(default=0.45, validator=_SHARE)
    """The least probability of a conflict."""
    neighbors: int = field(default=12, validator=ge(1))
    """How many of its nearest claims each claim is compared with."""
    checks: int = field(default=8, validator=ge(1))
    """The most suspects that the judge reads for each 100 words of the summary."""


@frozen(kw_only=True)
class NLIOptions:
    threshold: float = field(default=0.7, validator=_SHARE)
    """The least probability of contradiction, in either direction."""
    neighbors: int = field(default=20, validator=ge(1))
    """How many of its nearest claims each claim is compared with."""
    min_cosine: float = field(default=0.6, validator=_SHARE)
    """How similar two claims that share no name or figure must be."""
    partners: int = field(default=3, validator=ge(1))
    """The most claims of the pool, the nearest first, that each claim is checked against."""
