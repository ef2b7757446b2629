"""Options, presets, and the assembly of the components that they name."""

from cams_core.config.loading import Choice, read_toml
from cams_core.config.options import Typed, build_options, decisive_options, options_table
from cams_core.data.errors import suggestion
from cams_core.registry.components import NLI_ROLES
from cams_core.registry.discovery import default_registry

__all__ = [
    "NLI_ROLES",
    "Choice",
    "Typed",
    "build_options",
    "decisive_options",
    "default_registry",
    "options_table",
    "read_toml",
    "suggestion",
]
