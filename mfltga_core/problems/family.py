"""How a problem family declares its name and settings.

A *family* is a kind of problem, such as the trap. A *task* is one problem of that kind (see
`mfltga_core.problems.task`), and a *spec* is the text that names it, such as `trap:k=5,m=30`. The
parser of specs, the command line's help and the app's forms are all built from the declarations.

This module imports no large library, and neither should a declaration, so that `--help` is quick.

Variants
--------
Solving tasks together pays when they are related, so a family may offer related tasks. A *variant*
is a task in which some of the random pieces, such as the score tables of a landscape, are drawn
again. `change` is the share of such pieces, from 0 to 1, and `variant` is the seed of the new
draws. Thus `nk:n=60,k=4,variant=1,change=0.2` has four fifths of its tables in common with
`nk:n=60,k=4`. To offer variants:

1. Add `*VARIANT_SETTINGS` to the family's settings.
2. Give its maker the arguments `variant=None` and `change=None`. It gets both or neither.
3. Let `mfltga_core.problems.parts.choose_variant_pieces` say which pieces to draw again.
4. Pass both on to `spec_name`, so that the variant has its own name.
"""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any


@dataclass(frozen=True)
class Setting:
    """One value in a spec, such as `k` in `trap:k=5,m=30`.

    It is a whole number from 0, unless `choices` or `is_share` says otherwise. The family's maker
    checks any further limits.

    Attributes:
        name: The key in a spec, in lower case, and the name of the maker's argument.
        label: The title of its field in a form.
        help: A sentence that explains it to users.
        example: The value with which a form starts, and which the example spec shows. It is not a
            default: where a spec leaves the setting out, the maker's own default applies.
        required: Whether a spec must give it. A required setting needs an `example`.
        choices: The words that it may be, in lower case. The first must be the maker's default.
        is_share: Whether it is a fraction from 0 to 1.
    """

    name: str
    label: str
    help: str
    example: int | None = None
    required: bool = False
    choices: tuple[str, ...] = ()
    is_share: bool = False


DEFAULT_CHANGE = 0.1  # The `change` of a variant whose spec gives none.
VARIANT_SETTINGS = (
    Setting("variant", "Variant", "A seed that draws a part of the problem again."),
    Setting("change", "Change", "That part, from 0 (identical) to 1 (unrelated).", is_share=True),
)


@dataclass(frozen=True)
class Family:
    """The declaration of a kind of problem. A family's module holds one, called `FAMILY`.

    Code is named as "module:name" instead of being imported, so that it loads only when needed.

    Attributes:
        name: The word before the colon in a spec, in lower case. Saved runs and links hold it.
        label: Its title in menus.
        maker: The class or function that makes a task. It gets the settings that a spec gives as
            keyword arguments, and raises `InputError` if they make no sense. The same settings
            must always give the same task, since a saved run stores only the spec.
        settings: What a spec may set. A family without settings has no specs.
        on_graphs: Whether its tasks are posed on clustered graphs. Its maker then takes a graph
            and the name of an encoding instead of settings. Only the first such family is used.
        loader: For a family whose tasks can be read from files, the class or function that makes
            a task from the `FileData` that was read.
    """

    name: str
    label: str
    maker: str
    settings: tuple[Setting, ...] = ()
    on_graphs: bool = False
    loader: str = ""

    def make(self, *arguments: Any, **settings: Any) -> Any:
        """Import the maker, and return what it makes of these arguments."""
        return resolve_name(self.maker)(*arguments, **settings)

    @property
    def varies(self) -> bool:
        """Whether the family offers variants."""
        return VARIANT_SETTINGS[0] in self.settings

    @property
    def example(self) -> str:
        """A spec made of the settings' example values, such as `trap:k=4,m=10`."""
        examples = {setting.name: setting.example for setting in self.settings}
        return spec_name(self.name, **examples)


def spec_name(family: str, **settings: object) -> str:
    """Return the spec with these settings, leaving out any that is None.

    A generated task uses this as its name, so that the name is enough to make the task again.

    Examples:
        >>> spec_name("trap", k=5, m=30, shuffle=None)
        'trap:k=5,m=30'
    """
    pairs = [
        f"{key}={value:g}" if isinstance(value, float) else f"{key}={value}"
        for key, value in settings.items()
        if value is not None
    ]
    return f"{family}:{','.join(pairs)}"
