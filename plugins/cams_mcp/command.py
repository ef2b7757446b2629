"""`cams mcp`."""

from pathlib import Path

import click
from attrs import evolve

from cams_core import Config
from cams_core.cli import assembly_options
from cams_core.storage import cache_directory
from cams_mcp.folders import Folders


@click.command("mcp")
@click.argument(
    "paths",
    metavar="FOLDER...",
    nargs=-1,
    required=True,
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
)
@assembly_options
def mcp_command(paths: tuple[Path, ...], config: Config) -> None:
    """Serve folders to an assistant, over MCP on standard input and output.

    Its tools summarize, answer, check and compare. They read only inside each FOLDER.
    """
    from cams_mcp.server import server_of

    folders = Folders(paths)
    if folders.hold(cache_directory()):
        config = evolve(config, settings=evolve(config.settings, cache=False))
    server_of(folders, config).run("stdio")
