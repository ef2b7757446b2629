"""`cams plugins`, `cams config` and `cams cache`."""

import click

from cams_core.cli.console import emit, printable
from cams_core.cli.flags import (
    assembly_options,
    executor_options,
    focus_option,
    listing_option,
    words_option,
)
from cams_core.config.loading import Config
from cams_core.registry.discovery import default_registry
from cams_core.storage.cache import Cache
from cams_core.storage.serialize import dump_json, unstructure


@click.command("plugins")
@listing_option
def plugins_command(format_name: str) -> None:
    """List the installed components, and what keeps any from running."""
    rows = default_registry().listing()
    if format_name == "json":
        emit(dump_json([unstructure(row) for row in rows], 2))
        return
    width = max((len(row.name) for row in rows), default=0)
    for row in rows:
        line = f"{row.kind:10}  {row.name:{width}}  {row.status:11}  {row.problem or row.summary}"
        emit(printable(line))


@click.command("config")
@words_option
@focus_option
@executor_options
@assembly_options
def config_command(config: Config) -> None:
    """Print the resolved configuration as TOML."""
    emit(config.to_toml())


@click.command("cache")
@click.argument("action", type=click.Choice(["show", "clear"]), default="show")
def cache_command(action: str) -> None:
    """Show or clear the cache of scores and replies."""
    cache = Cache()
    megabytes = cache.size() / 2**20
    if action == "clear":
        cache.clear()
    emit(f"{cache.directory}: {megabytes:.1f} MB" + (" cleared" if action == "clear" else ""))
