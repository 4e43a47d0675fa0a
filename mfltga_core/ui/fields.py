"""Form widgets that display and edit values which are held elsewhere, such as a run's parameters.

Streamlit keeps each widget's value in the session state, under the widget's key. That value must
survive while the user edits, yet give way when something else replaces what the form shows,
as when a saved run is opened. `Fields` decides which of the two applies.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

import streamlit as st

from mfltga_core.algorithms.register import parameter_help
from mfltga_core.engine.spec import RunSpec
from mfltga_core.ui.shell import current_page

# A click on a number's + or - button changes it by this much. Other whole numbers step by 1.
_INTEGER_STEPS = {"population": 10, "budget": 100_000}
_FRACTION_STEP = 0.05
_SUGGESTED_TRANSFERS = ("adaptive", "0", "0.25", "0.5", "1")


@dataclass
class _FormState:
    """What a form's widgets were filled from, and how often they have been replaced.

    It is a plain object because a new request can interrupt the script at any access to Streamlit's
    session state, and changing an attribute is no such access.
    """

    page: object = None
    source: object = None
    edition: int = 0


class Fields:
    """The widgets of one form, during one run of the page's script.

    `source` identifies whatever the form shows, such as the id of a run. The widgets keep what the
    user typed for as long as the source and the page stay the same. Otherwise they are replaced by
    new ones with new keys. Overwriting their values would not do: a request that was already on its
    way from the browser would bring the old values back, as if the user had typed them.
    """

    def __init__(self, form_name: str, source: object) -> None:
        page = current_page()
        self._form_name = form_name
        self._state: _FormState = st.session_state.setdefault(form_name, _FormState())
        if (self._state.page, self._state.source) != (page, source):
            self._state.page = page
            self._state.source = source
            self._state.edition += 1

    def remember_source(self, source: object) -> None:
        """Record that the widgets already show this source, so that they are not replaced."""
        self._state.source = source

    def widget_key(self, name: str, initial_value: object) -> str:
        """Return the key for a widget, after filling in its value if the widget is new."""
        key = self._key_for(name)
        if key not in st.session_state:
            st.session_state[key] = initial_value
        return key

    def set_value(self, name: str, value: object) -> None:
        """Change a widget's value as the user would. Call this before the widget is drawn."""
        st.session_state[self._key_for(name)] = value

    def draw_parameter(self, spec: RunSpec, name: str) -> Any:
        """Draw the widget that suits one parameter of a run, and return the widget's value.

        `spec` describes the current run. An empty widget gives None, which means the default.
        """
        field = RunSpec.model_fields[name]
        label = name.replace("_", " ").capitalize()
        value = getattr(spec, name)
        if name == "transfer":
            return self._draw_transfer_menu(label, value)
        common: dict[str, Any] = {"key": self.widget_key(name, value), "help": parameter_help(name)}
        if field.annotation is bool:
            return st.checkbox(label, **common)
        if options := _literal_values(field.annotation):
            if field.default is not None:
                return st.selectbox(label, options, **common)
            return st.selectbox(label, options, index=None, placeholder="default", **common)
        if field.annotation is int:
            return st.number_input(label, step=_INTEGER_STEPS.get(name, 1), **common)
        return st.number_input(
            label, value=None, step=_FRACTION_STEP, placeholder="default", **common
        )

    def _draw_transfer_menu(self, label: str, value: float | str | None) -> str | None:
        """Draw the widget for `transfer`, the chance that genes may pass between tasks.

        Its value is a number or the word "adaptive", so this is a menu that accepts typing too.
        """
        text = f"{value:g}" if isinstance(value, float) else value
        options = list(_SUGGESTED_TRANSFERS)
        if text and text not in options:
            options.append(text)
        return st.selectbox(
            label,
            options,
            index=None,
            key=self.widget_key("transfer", text),
            help=parameter_help("transfer"),
            placeholder="default",
            accept_new_options=True,
        )

    def _key_for(self, name: str) -> str:
        return f"{self._form_name} {self._state.edition}: {name}"


def _literal_values(annotation: object) -> list[str]:
    """Return the values of `Literal[...]` or `Literal[...] | None`. Other types have none."""
    values: list[str] = []
    for candidate in (annotation, *get_args(annotation)):
        if get_origin(candidate) is Literal:
            values += get_args(candidate)
    return values
