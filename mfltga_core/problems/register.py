"""The problem families, and the specs that name their tasks."""

import re
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NamedTuple

from mfltga_core.base.errors import InputError
from mfltga_core.problems.family import USUAL_CHANGE, VARIANT, Family, Setting, spec_name

# The modules of this package that declare a FAMILY, in the order of the menus.
_MODULES = (
    "trap",
    "nk",
    "maxcut",
    "hiff",
    "graphs",
    "pbo",
    "maxsat",
    "cluspt",
)

FAMILIES: list[Family] = [import_module(f"{__package__}.{name}").FAMILY for name in _MODULES]
SPEC_FAMILIES = {family.name: family for family in FAMILIES if family.settings}
_VARIED_GRAPH = re.compile(r"(.+):((?:variant|change)=[^:]*)")


class Variant(NamedTuple):
    """A task with a share of it drawn again."""

    base: str
    variant: int
    change: float

    @property
    def key(self) -> str:
        own = spec_name("", variant=self.variant, change=float(self.change))
        return f"{self.base},{own[1:]}" if parse_spec(self.base) else self.base + own


def parse_spec(text: str) -> tuple[str, dict[str, Any]] | None:
    """The kind and values of `kind:key=value,...`, or None if the text is not a spec."""
    kind, _, settings = text.partition(":")
    kind = kind.strip().lower()
    if kind not in SPEC_FAMILIES or ":" not in text:
        return None  # an instance may bear a family's name
    family = SPEC_FAMILIES[kind]
    values = _values(kind, settings, family.settings)
    needed = [setting.name for setting in family.settings if setting.required]
    if not values.keys() >= set(needed):
        raise InputError(f"{kind} needs {' and '.join(needed)}, as in {family.example}.")
    return kind, values


def parse_variant(text: str) -> Variant | None:
    """Of a spec, or of a named graph, as in `kmeans-50:variant=1,change=0.2`."""
    if spec := parse_spec(text):
        values = spec[1]
        rest = {key: value for key, value in values.items() if key not in ("variant", "change")}
        base = spec_name(spec[0], **rest)
    elif match := _VARIED_GRAPH.fullmatch(text):
        base, values = match[1], _values("A variant", match[2], VARIANT)
    else:
        return None
    return Variant(base, values["variant"], values["change"]) if "variant" in values else None


def base_of(text: str) -> str:
    return varied.base if (varied := parse_variant(text)) else text


def _values(kind: str, text: str, settings: Sequence[Setting]) -> dict[str, Any]:
    known, values = {setting.name: setting for setting in settings}, {}
    for setting in filter(str.strip, text.split(",")):
        key, _, value = (piece.strip() for piece in setting.lower().partition("="))
        if key not in known:
            raise InputError(f"{kind} has no setting {key[:40]!r}; it takes {', '.join(known)}.")
        if key in values:
            raise InputError(f"{kind} is given {key} twice.")
        values[key] = _value(kind, known[key], value)
    if values.keys() & {"variant", "change"}:
        values |= {
            "variant": values.get("variant", 1),
            "change": values.get("change", USUAL_CHANGE),
        }
    return values


def _value(kind: str, setting: Setting, text: str) -> int | float | str:
    if setting.choices:
        if text in setting.choices:
            return text
        rule = f"be one of {', '.join(setting.choices)}"
    elif setting.is_share:
        if re.fullmatch(r"[01]?\.[0-9]{1,20}|[01]\.?", text) and float(text) <= 1:
            return round(float(text), 4)
        rule = "be a share from 0 to 1, such as 0.1"
    elif re.fullmatch(r"[0-9]{1,12}", text):
        return int(text)
    else:
        rule = "have at most 12 digits" if text.isdecimal() else "be a whole number from 0"
    raise InputError(f"{kind}: {setting.name} must {rule}, not {text[:40]!r}.")
