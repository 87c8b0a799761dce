"""The wall command."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from geodomino.calculators.wall_question import EQUIPMENT, MATERIAL_NAMES, NOSES, WallQuestion
from geodomino.errors import InputError
from geodomino.text import listing, say

if TYPE_CHECKING:
    from geodomino.calculators.sph_shot import SphOptions
    from geodomino.calculators.wall import WallCheck


def wall(
    material: Annotated[str, Option(help=f"Of the wall. One of: {listing(MATERIAL_NAMES)}.")],
    wall_mm: Annotated[float, Option(help="The wall's thickness.")],
    mass_kg: Annotated[float, Option(help="The projectile's mass.")],
    diameter_mm: Annotated[float, Option(help="The diameter of its area of contact.")],
    speed_m_s: Annotated[float, Option(help="Its speed at the wall.")],
    method: Annotated[str | None, Option(help="Show this method alone. sph simulates the hit.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print a list with an object for each method.")] = False,
    incidence_deg: Annotated[float, Option(help="The angle from the wall's normal.")] = 0.0,
    nose: Annotated[str, Option(help=f"One of: {listing(NOSES)}.")] = "flat",
    cone_deg: Annotated[float | None, Option(help="The full angle of a conical nose.")] = None,
    length_mm: Annotated[float | None, Option(help="The projectile's length, if it is not solid steel.")] = None,
    equipment: Annotated[str, Option(help=f"What a steel wall belongs to. One of: {listing(EQUIPMENT)}.")] = "plate",
    span_mm: Annotated[float | None, Option(help="A steel plate's span between supports.")] = None,
    pipe_mm: Annotated[float | None, Option(help="A pipe's diameter.")] = None,
    rebar_percent: Annotated[float | None, Option(help="Bars in concrete, each way and each face.")] = None,
    rebar_spacing_mm: Annotated[float | None, Option(help="Their spacing.")] = None,
    crushing_kn: Annotated[float | None, Option(help="The force that crushes the projectile, for Riera.")] = None,
    resistance_kn: Annotated[float | None, Option(help="The structure's plastic resistance, for Eurocode.")] = None,
    deflection_mm: Annotated[float | None, Option(help="How far the structure can yield.")] = None,
    layers: Annotated[int | None, Option(help="For sph: the resolution, if not the one that settles.")] = None,
    johnson_cook: Annotated[Path | None, Option(help="For sph: a TOML file of the steel's constants.")] = None,
    find_limit: Annotated[bool, Option("--find-limit", help="For sph: also search for the ballistic limit.")] = False,
    output: Annotated[
        Path | None, Option("--output", "-o", help="For sph: a folder for its speeds and pictures.")
    ] = None,
) -> None:
    """Tell whether a wall stops a projectile, by each published method."""
    from geodomino.calculators.sph_shot import SPH, SphOptions
    from geodomino.calculators.sph_steel import read_constants
    from geodomino.calculators.wall import check_wall, verify_method

    question = WallQuestion(
        material=material,
        wall_mm=wall_mm,
        mass_kg=mass_kg,
        diameter_mm=diameter_mm,
        speed_m_s=speed_m_s,
        incidence_deg=incidence_deg,
        nose=nose,
        cone_deg=cone_deg,
        length_mm=length_mm,
        equipment=equipment,
        span_mm=span_mm,
        pipe_mm=pipe_mm,
        rebar_percent=rebar_percent,
        rebar_spacing_mm=rebar_spacing_mm,
        crushing_kn=crushing_kn,
        resistance_kn=resistance_kn,
        deflection_mm=deflection_mm,
    )
    verify_method(question, method, _flag)
    own = {"layers": layers, "johnson_cook": johnson_cook, "find_limit": find_limit or None, "output": output}
    if method == SPH:
        constants = None if johnson_cook is None else read_constants(johnson_cook)
        check = _simulate(question, SphOptions(layers, constants, find_limit), output)
    elif given := [_flag(name) for name, value in own.items() if value is not None]:
        raise InputError(say("Only sph takes {options}. Add --method sph.", options=listing(given)))
    else:
        check = check_wall(question, method, _flag)
    if as_json:
        print(json.dumps([verdict.record() for verdict in check.verdicts], indent=2, allow_nan=False))
        print(
            _section("Warnings", check.warnings),
            _section("Assumed", check.assumptions),
            sep="",
            end="",
            file=sys.stderr,
        )
    else:
        _show(check)


def _flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def _simulate(question: WallQuestion, options: "SphOptions", output: Path | None) -> "WallCheck":
    from geodomino.calculators.sph_shot import SPH, likely_seconds, plan_shot
    from geodomino.calculators.wall import check_wall
    from geodomino.cli import sph

    seconds = likely_seconds(plan_shot(question, options, _flag), options)
    if output is not None:
        sph.prepare_folder(output)
    with sph.progress_bar(seconds) as progress:
        check = check_wall(question, SPH, _flag, options, progress)
    if output is not None and (simulation := check.verdicts[0].simulation) is not None:
        print(f"Wrote {listing(map(str, sph.save(simulation, output)))}", file=sys.stderr)
    return check


def _show(check: "WallCheck") -> None:
    from geodomino.calculators.wall_table import remarks_of

    print(check.headline)
    print(_section("Warnings", check.warnings), end="")
    if check.verdicts[0].simulation is None:
        _show_table(check)
    else:
        print()
    remarks = [f"{verdict.method}: {remarks_of(verdict)}" for verdict in check.verdicts if verdict.remarks]
    print(
        (_section("Ranges", remarks) + _section("Notes", check.notes) + _section("Assumed", check.assumptions)).strip()
    )


def _show_table(check: "WallCheck") -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    from geodomino.calculators.wall_table import verdict_columns

    columns = verdict_columns(check.verdicts)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for number, (heading, cells) in enumerate(columns.items()):
        width = max(map(len, [*cells, *heading.split()]))
        table.add_column(heading, justify="left" if number < 2 else "right", width=width, overflow="fold")
    for row in zip(*columns.values(), strict=True):
        table.add_row(*row)
    Console(markup=False, highlight=False).print(table)


def _section(title: str, lines: Iterable[object]) -> str:
    body = "".join(f"- {line}\n" for line in lines)
    return body and f"\n{title}\n{body}"


COMMANDS = (wall,)
