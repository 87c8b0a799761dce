"""A projectile and a wall as a user describes them: checked, converted to SI, and with every gap named."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import get_args

from geodomino.errors import InputError
from geodomino.physics.impact.materials import (
    CONCRETE_DENSITY,
    DEFAULT_GRADES,
    MATERIALS,
    STEEL_DENSITY,
    Material,
    Steel,
)
from geodomino.physics.impact.method import UNKNOWN, Impact, impact_on, rod_length
from geodomino.physics.impact.models import Equipment
from geodomino.text import Text, listing, say

MATERIAL_NAMES = (*DEFAULT_GRADES, *MATERIALS)
NOSES = ("flat", "hemispherical", "blunt", "conical")  # in the order of the formulas' codes
EQUIPMENT: tuple[Equipment, ...] = get_args(Equipment)
USUAL_CONE_DEG = 65.0  # Le Roux (2018), figure 32
USUAL_PIPE_MM = 150.0  # the only one tested

NEEDED = ("wall_mm", "mass_kg", "diameter_mm", "speed_m_s", "incidence_deg")
BOUNDS = {
    "wall_mm": (0.5, 20_000.0),
    "mass_kg": (1e-5, 1e6),
    "diameter_mm": (1.0, 20_000.0),
    "speed_m_s": (0.1, 5000.0),
    "incidence_deg": (0.0, 89.0),
    "length_mm": (0.1, 100_000.0),
    "cone_deg": (10.0, 179.0),
    "span_mm": (10.0, 100_000.0),
    "pipe_mm": (10.0, 5000.0),
    "rebar_percent": (0.0, 10.0),
    "rebar_spacing_mm": (10.0, 2000.0),
    "crushing_kn": (0.001, 1e7),
    "resistance_kn": (0.001, 1e7),
    "deflection_mm": (0.1, 10_000.0),
}


@dataclass(frozen=True)
class WallQuestion:
    material: str
    wall_mm: float
    mass_kg: float
    diameter_mm: float
    speed_m_s: float
    incidence_deg: float = 0.0
    nose: str = "flat"
    cone_deg: float | None = None
    length_mm: float | None = None
    equipment: str = "plate"
    span_mm: float | None = None
    pipe_mm: float | None = None
    rebar_percent: float | None = None
    rebar_spacing_mm: float | None = None
    crushing_kn: float | None = None
    resistance_kn: float | None = None
    deflection_mm: float | None = None

    @property
    def grade(self) -> str:
        return DEFAULT_GRADES.get(self.material, self.material)

    @property
    def constants(self) -> Material:
        return MATERIALS[self.grade]

    def impact(self) -> Impact:
        cosine = math.cos(math.radians(self.incidence_deg))
        hit = impact_on(self.constants, self.wall_mm / 1000, self.mass_kg, self.diameter_mm / 1000, cosine)
        return hit._replace(
            rebar=hit.rebar if self.rebar_percent is None else self.rebar_percent,
            pipe_diameter=(self.pipe_mm or USUAL_PIPE_MM) / 1000 if self.equipment == "pipe" else UNKNOWN,
            spacing=(self.rebar_spacing_mm or UNKNOWN) / 1000,
            span=(self.span_mm or UNKNOWN) / 1000,
            length=(self.length_mm or UNKNOWN) / 1000,
            nose=NOSES.index(self.nose),
            cone=math.radians(self.cone_deg or USUAL_CONE_DEG),
        )


def verify(question: WallQuestion, label: Callable[[str], object]) -> None:
    """Raise an InputError with every problem. `label` gives a field the name that the user knows it by."""
    problems = list(_bad_values(question, label)) or list(_conflicts(question, label))
    if problems:
        raise InputError(*problems)


def _bad_values(question: WallQuestion, label: Callable[[str], object]) -> Iterator[Text]:
    for field, choices in (("material", MATERIAL_NAMES), ("nose", NOSES), ("equipment", EQUIPMENT)):
        if (name := getattr(question, field)) not in choices:
            yield say(
                '{field} cannot be "{name}". Choose from: {choices}.',
                field=label(field),
                name=name,
                choices=listing(choices),
            )
    for field, (least, greatest) in BOUNDS.items():
        value = getattr(question, field)
        if value is None and field in NEEDED:
            yield say("{field} is missing. Give a value.", field=label(field))
        elif value is not None and not least <= value <= greatest:
            remedy = say(
                "Give a value from {least:g} to {greatest:g}, and check its unit.", least=least, greatest=greatest
            )
            yield say("{field} cannot be {value:g}. {remedy}", field=label(field), value=value, remedy=remedy)


def _conflicts(question: WallQuestion, label: Callable[[str], object]) -> Iterator[Text]:
    family = question.constants.family
    for field, other, needed, actual in (
        ("cone_deg", "nose", "conical", question.nose),
        ("pipe_mm", "equipment", "pipe", question.equipment),
        ("equipment", "material", "steel", family),
        ("span_mm", "material", "steel", family),
        ("rebar_percent", "material", "concrete", family),
        ("rebar_spacing_mm", "material", "concrete", family),
    ):
        if getattr(question, field) not in (None, "plate") and actual != needed:
            yield say(
                "{field} applies only where {other} is {needed}. Leave it out, or change {other}.",
                field=label(field),
                other=label(other),
                needed=needed,
            )
    for field, other in (
        ("rebar_spacing_mm", "rebar_percent"),
        ("resistance_kn", "deflection_mm"),
        ("deflection_mm", "resistance_kn"),
    ):
        if getattr(question, field) is not None and getattr(question, other) is None:
            yield say("{field} needs {other}. Give both, or neither.", field=label(field), other=label(other))


def assumptions(question: WallQuestion) -> Iterator[Text]:
    material, hit = question.constants, question.impact()
    if isinstance(material, Steel):
        yield say(
            "The wall is {grade}: yield {yields:g} MPa, rupture at {strength:g} MPa and a strain of {strain:g}.",
            grade=question.grade,
            strength=material.strength / 1e6,
            strain=material.strain,
            yields=material.yield_strength / 1e6,
        )
        if question.span_mm is None:
            yield say("The plate's span is not given: each formula takes the shortest of its range, the weakest.")
        if question.equipment == "pipe" and question.pipe_mm is None:
            yield say("The pipe's diameter is taken as {value:g} mm.", value=USUAL_PIPE_MM)
    elif material.family == "brick":
        yield say(
            "Brick is taken as no stronger than plain concrete of {strength:g} MPa.", strength=material.strength / 1e6
        )
    else:
        yield say(
            "The wall is {grade}: compressive strength {strength:g} MPa, density {density:g} kg/m³.",
            grade=question.grade,
            strength=material.strength / 1e6,
            density=CONCRETE_DENSITY,
        )
        if math.isnan(hit.rebar):
            yield say("The bars are not described: petry and cea_edf assume the usual amount, the others none.")
        elif hit.rebar > 0 and question.rebar_spacing_mm is None:
            yield say("The spacing of the bars is not given: r3 counts no bars, and ukaea takes them as far apart.")
    if question.length_mm is None:
        yield say(
            "The projectile is a solid steel rod of {density:g} kg/m³, so {length:.4g} mm long.",
            density=STEEL_DENSITY,
            length=1000 * rod_length(hit),
        )
    if question.nose == "flat":
        yield say("The projectile is rigid and its nose is flat.")
    elif question.nose == "conical" and question.cone_deg is None:
        yield say("The cone's full angle is taken as {value:g}°.", value=USUAL_CONE_DEG)
    if question.incidence_deg == 0:
        yield say("The hit is head-on.")
    else:
        yield say("Formulas made for head-on hits take the part of the speed that is normal to the wall.")
