"""The XGBoost selector. `cams train` fits it; no model ships."""

from attrs import field, frozen, validators

from cams_core import Component, hookimpl
from cams_core.protocols import TrainableSelector


@frozen
class XGBoostOptions:
    """All but `threads` matter only to `cams train`."""

    rounds: int = field(default=500, validator=validators.ge(1))
    """The most trees. Held-out topics decide how many are kept."""
    patience: int = field(default=50, validator=validators.ge(1))
    """Rounds without gain on the held-out topics after which training stops."""
    learning_rate: float = field(default=0.05, validator=[validators.gt(0), validators.le(1)])
    """How much each tree counts."""
    max_depth: int = field(default=4, validator=validators.ge(1))
    """Of each tree."""
    seed: int = 42
    """For the sampling of rows and features."""
    threads: int = field(default=1, validator=validators.ge(1), metadata={"operational": True})
    """One is quickest on a topic's few hundred clusters."""


def _selector(options: XGBoostOptions) -> TrainableSelector:
    from cams_xgboost.selector import XGBoostSelector

    return XGBoostSelector(options)


@hookimpl
def cams_selectors() -> list[Component]:
    summary = "Boosted trees by XGBoost, fitted by `cams train`."
    return [Component("xgboost", _selector, summary, XGBoostOptions, ("xgboost",), "xgboost")]
