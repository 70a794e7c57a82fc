"""Commands that fork a plan, merge two, and take work back."""

from typing import Annotated, cast

import typer

from collab.cli import options as o
from collab.cli.api import on_server
from collab.cli.histories import print_diff
from collab.cli.output import print_json, print_table, warn
from collab.client.plans import Side
from collab.errors import BadMessage, Conflict, MergeConflict
from collab.plan.values import Object

Preview = Annotated[bool, typer.Option("--preview", help="Show the result and store nothing.")]
Signer = Annotated[str | None, o.option("as", "Your name, on an open server.", "NAME")]


def fork(
    plan: o.PlanId,
    id: Annotated[str | None, typer.Option(help="The fork's id; else a random one.")] = None,
    name: Annotated[str | None, typer.Option(help="The fork's name; else the plan's.")] = None,
    rev: o.Rev = None,
    at: o.At = None,
    version: o.Version = None,
    signer: Signer = None,
    server: o.Server = o.DEFAULT_SERVER,
    token: o.Token = None,
) -> None:
    """Make a new plan from a state of another, and print its id."""
    asked: Object = {"id": id, "name": name, "rev": rev, "at": at, "version": version}
    print(on_server(server, token, lambda plans: plans.fork(plan, **asked), signer)["id"])


def merge(
    plan: o.PlanId,
    source: Annotated[str, typer.Option("--from", metavar="PLAN", help="Whose changes to bring.")],
    rev: Annotated[int | None, typer.Option(min=0, help="Up to this rev of that plan.")] = None,
    resolve: Annotated[
        list[str] | None,
        typer.Option(metavar="[KEY=]SIDE", help="ours or theirs, for all conflicts or for one."),
    ] = None,
    preview: Preview = False,
    as_json: o.AsJson = False,
    signer: Signer = None,
    server: o.Server = o.DEFAULT_SERVER,
    token: o.Token = None,
) -> None:
    """Bring another plan's changes into this one."""
    asked: Object = {"rev": rev, "resolve": _parse_sides(resolve or []), "preview": preview}
    try:
        done = on_server(server, token, lambda plans: plans.merge(plan, source, **asked), signer)
    except MergeConflict as error:
        _show({"conflicts": error.conflicts}, as_json)
        raise Conflict(f"{error.detail}; give --resolve SIDE, or KEY=SIDE for each") from None
    _show(done, as_json, preview)


def revert(
    plan: o.PlanId,
    first: Annotated[int, typer.Option("--from", min=0, help="Take back what came after this.")],
    last: Annotated[
        int | None, typer.Option("--to", min=0, help="Up to this; else the head.")
    ] = None,
    author: Annotated[str | None, typer.Option(help="Only this author's events.")] = None,
    preview: Preview = False,
    as_json: o.AsJson = False,
    signer: Signer = None,
    server: o.Server = o.DEFAULT_SERVER,
    token: o.Token = None,
) -> None:
    """Take back a range of revs, and leave all later work."""
    asked: Object = {"author": author, "preview": preview}
    done = on_server(server, token, lambda plans: plans.revert(plan, first, last, **asked), signer)
    _show(done, as_json, preview)


def _parse_sides(choices: list[str]) -> Side | dict[str, Side] | None:
    sides: dict[str, Side] = {}
    for choice in choices:
        key, has_key, side = choice.rpartition("=")
        if side not in ("ours", "theirs") or not (has_key or len(choices) == 1):
            raise BadMessage("--resolve takes ours or theirs once, or else KEY=SIDE for each")
        if not has_key:
            return cast(Side, side)
        sides[key] = cast(Side, side)
    return sides or None


def _show(answer: Object, as_json: bool, preview: bool = False) -> None:
    if as_json:
        print_json(answer)
        return
    if "rev" in answer:
        print_diff(answer)
    print_table([_conflict_row(conflict) for conflict in answer.get("conflicts", ())])
    warn(
        f"this overrules what {clash['author']} did to {clash['key'] or 'the plan'}"
        f" at rev {clash['rev']}"
        for clash in answer.get("clashes", ())
    )
    if "rev" in answer:
        print("nothing was stored" if preview else f"the plan is at rev {answer['rev']}")


def _conflict_row(conflict: Object) -> tuple[str, ...]:
    removed = conflict.get("removed")
    what = f"removed in {removed}" if removed else ", ".join(conflict["members"])
    return "conflict", conflict["kind"], conflict["key"] or "", what
