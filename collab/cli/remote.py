"""Commands that move plans to and from a server."""

import json
from pathlib import Path
from typing import Annotated

import typer

from collab.cli import options as o
from collab.cli.api import Api, plan_path
from collab.cli.output import print_json, print_table, warn, writing
from collab.errors import BadFile

Format = Annotated[str | None, typer.Option("--format", help="The file's format.")]


def import_plan(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="One plan's files.")],
    id: Annotated[str | None, typer.Option(help="The plan's id; else the file's name.")] = None,
    format: Format = None,
    derive: o.Derive = False,
    units: o.Units = None,
    scale: o.Scale = None,
    wall_layers: o.WallLayers = "",
    server: o.Server = o.DEFAULT_SERVER,
    token: o.Token = None,
) -> None:
    """Make a plan on the server from a file, and print its id."""
    data = o.read_input(files)
    if not data:
        raise BadFile("the file is empty")  # The route would make a blank plan of it.
    query = {
        "id": id or o.plan_id_for(files[0]),
        "format": format,
        "areas": "derive" if derive else None,
        "units": units,
        "scale": scale,
        "wall-layers": wall_layers,
    }
    created = Api(server, token).send("POST", "plans", query, content=data).json()
    warn(created["warnings"])
    print(created["id"])


def export_plan(
    plan: o.PlanId,
    target: Annotated[str, typer.Argument(metavar="[OUT]", help="- is standard output.")] = "-",
    format: Format = None,
    rev: Annotated[int | None, typer.Option(help="An earlier rev.")] = None,
    at: Annotated[str | None, typer.Option(help="Or a time, in ISO 8601.")] = None,
    version: Annotated[str | None, typer.Option(help="Or a named version.")] = None,
    floor: o.Floor = None,
    design: o.Design = None,
    width: Annotated[int | None, typer.Option(help="Of a PNG, in pixels.")] = None,
    since: Annotated[
        int | None, typer.Option("--from", help="Draw what changed since this rev.")
    ] = None,
    server: o.Server = o.DEFAULT_SERVER,
    token: o.Token = None,
) -> None:
    """Write a plan on the server to a file."""
    when = {"rev": rev, "at": at, "version": version}
    what = {"format": o.format_for(target, format, "--format"), "floor": floor, "design": design}
    what |= {"width": width, "from": since}
    response = Api(server, token).send("GET", plan_path(plan, "export"), when | what)
    with writing(target) as file:
        file.write(response.content)
    warn(json.loads(response.headers.get("collab-warnings", "[]")))


def list_plans(
    as_json: o.AsJson = False, server: o.Server = o.DEFAULT_SERVER, token: o.Token = None
) -> None:
    """List the plans on the server."""
    api, plans, after = Api(server, token), [], ""
    while after is not None:
        page = api.get("plans", after=after, limit=1000)
        plans += page["plans"]
        after = page["next"]
    if as_json:
        print_json({"plans": plans})
    else:
        columns = ("id", "name", "rev", "updated")
        rows = [[plan[column] for column in columns] for plan in plans]
        print_table([[column.upper() for column in columns], *rows], right=[2])
