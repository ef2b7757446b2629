"""Learned models on disk: a folder with a card that names the backbones it was fitted with."""

import json
import os
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from attrs import field, frozen

from cams_core.data.errors import ConfigError, InputError
from cams_core.storage.files import read_text

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

T = TypeVar("T")

CARD = "card.json"
CARD_VERSION = 1


@frozen
class Fitted:
    """A learned model. It is hashable, so a plugin can cache what it loads from it."""

    directory: Path
    origin: str
    """"shipped", "refitted" (the user's model folder) or "configured" (`pipeline.models`)."""
    modified: float
    card: Mapping[str, Any] = field(eq=False)

    @property
    def features(self) -> set[str]:
        """Those that the card names, in one list or in a list for each step."""
        named = self.card.get("features", ())
        return set().union(*named.values()) if isinstance(named, Mapping) else set(named)

    def mismatches(self, model_of: Callable[[str], str]) -> list[str]:
        return [
            f"{section} {model}, not {model_of(section)}"
            for section, model in self.card.get("backbones", {}).items()
            if model != model_of(section)
        ]

    def load(self, file: str, parse: Callable[[str], T]) -> T:
        """What `parse` makes of one of the model's text files, once. A fault names the file."""
        return cast(T, _loaded(self, file, parse))

    def require_features(self, known: Iterable[str], given: Iterable[str]) -> None:
        if differing := sorted(set(known) ^ set(given)):
            raise ConfigError(
                f"The model in {self.directory} was fitted with other features "
                f"({', '.join(differing)}). Run `cams train` again."
            )

    def predict(
        self, file: str, table: "NDArray[np.float32]", names: Sequence[str]
    ) -> "NDArray[np.float64]":
        """Each row's probability by the LightGBM model in `file`. `names` are the columns'."""
        from cams_core.storage.trees import Trees

        trees = self.load(file, Trees)
        self.require_features(trees.features, names)
        return trees.predict(table, names)


@lru_cache(maxsize=64)
def _loaded(fitted: Fitted, file: str, parse: Callable[[str], Any]) -> Any:
    path = fitted.directory / file
    try:
        return parse(read_text(path).replace("\r\n", "\n"))
    except (InputError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise ConfigError(f"{path} is missing or damaged. Run `cams train` again.") from error


def user_model_directory() -> Path:
    """Where `cams train` puts models unless `--out` is given."""
    from platformdirs import user_data_path

    return Path(os.environ.get("CAMS_MODEL_DIR") or user_data_path("cams") / "models").expanduser()


@frozen
class ModelFolders:
    """Where the models that the user trained are: `pipeline.models`, and their own folder."""

    configured: Path | None
    user: Path

    @classmethod
    def of(cls, models: str | None) -> "ModelFolders":
        configured = Path(models).expanduser() if models else None
        if configured and not configured.is_dir():
            raise ConfigError(f"pipeline.models names {configured}, which is not a folder.")
        return cls(configured, user_model_directory())


def fold_of(topic_id: str, folds: int) -> int:
    """Only the part after the last hyphen counts, so `planted-test25` goes with `test25`."""
    return zlib.crc32(topic_id.rsplit("-", 1)[-1].encode(errors="replace")) % folds


def read_fitted(directory: Path, origin: str) -> Fitted:
    path = directory / CARD
    try:
        card = json.loads(read_text(path))
        version = int(card.get("card_version", CARD_VERSION))
    except (InputError, ValueError, AttributeError, TypeError) as error:
        raise ConfigError(f"{path} is not a model card. Run `cams train` again.") from error
    if version > CARD_VERSION:
        raise ConfigError(f"The model in {directory} needs a newer CAMS.")
    return Fitted(directory, origin, path.stat().st_mtime, card)


def _configured(root: Path, name: str, topic_id: str) -> Iterator[Path]:
    if folds := len(list(root.glob("fold-*"))):
        yield root / f"fold-{fold_of(topic_id, folds)}" / name
    yield root / name


def find_fitted(
    name: str,
    *,
    folders: ModelFolders,
    shipped: Path | None,
    topic_id: str,
    model_of: Callable[[str], str],
) -> Fitted | None:
    """The configured model, else the user's for these backbones, else the shipped one.

    With none of those, the user's newest model is taken, whatever its backbones.
    """
    if folders.configured:
        for directory in _configured(folders.configured, name, topic_id):
            if (directory / CARD).is_file():
                return read_fitted(directory, "configured")
    cards = (folders.user / name).glob(f"*/{CARD}")
    refitted = [read_fitted(card.parent, "refitted") for card in cards]
    refitted.sort(key=lambda fitted: -fitted.modified)
    for fitted in refitted:
        if not fitted.mismatches(model_of):
            return fitted
    if shipped and (shipped / CARD).is_file():
        return read_fitted(shipped, "shipped")
    return next(iter(refitted), None)
