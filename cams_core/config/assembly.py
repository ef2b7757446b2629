"""The built components of one configuration, and what all of its runs share."""

from typing import Any

from cams_core.config.loading import Config
from cams_core.config.options import decisive_options
from cams_core.data.errors import CamsError, ConfigError
from cams_core.registry.components import STAGES
from cams_core.registry.discovery import Registry
from cams_core.storage.cache import Cache, digest
from cams_core.storage.fitted import ModelFolders


class Assembly:
    """Builds each component once. Sections that name the same one with equal options share it."""

    def __init__(
        self,
        config: Config,
        registry: Registry,
        *,
        progress: bool = False,
        workers: int = 1,
        folders: ModelFolders | None = None,
    ) -> None:
        self.folders = folders or ModelFolders.of(config.settings.models)
        self.config = config
        self.registry = registry
        self.progress = progress
        self.workers = workers
        """How many processes run this configuration at once and share its limits."""
        self.cache = Cache(enabled=config.settings.cache, megabytes=config.settings.cache_megabytes)
        self.shared: dict[str, Any] = {}
        """State that outlives a topic, such as money spent. Key it by your plugin's name."""
        self._by_section: dict[str, Any] = {}
        self._built: list[tuple[object, Any]] = []
        for section in (
            "language",
            *STAGES,
            *(f"wrapper.{name}" for name in config.settings.wrappers),
        ):
            self.component(section)

    def component(self, section: str) -> Any:
        if section not in self._by_section:
            choice = self.config.choice(section)
            same = [built for chosen, built in self._built if chosen == choice]
            try:
                built = (same or [self.registry.build(choice.kind, choice.use, choice.options)])[0]
            except CamsError:
                raise
            except Exception as error:
                raise ConfigError(
                    f"The {choice.kind} '{choice.use}' could not start: "
                    f"{type(error).__name__}: {error}"
                ) from error
            self._built.append((choice, built))
            self._by_section[section] = built
            for used in self.registry.get(choice.kind, choice.use).uses:
                self.component(used)
        return self._by_section[section]

    def model_of(self, section: str) -> str:
        return str(getattr(self.component(section), "model", self.config.choice(section).use))

    def identity(self, section: str) -> str:
        """Changes whenever the backend's answers would.

        A backend adds what its options don't show, such as a revision, as `fingerprint`.
        """
        choice = self.config.choice(section)
        fingerprint = str(getattr(self.component(section), "fingerprint", ""))
        return digest(choice.kind, choice.use, decisive_options(choice.options), fingerprint)
