"""Controls that write to the address. An id holds the name there, and the default that it omits."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, get_args, get_origin

from dash import dcc, html
from dash.development.base_component import Component
from pydantic.fields import FieldInfo

from analytics.dataset import Dataset
from analytics.settings import Settings, declared
from analytics.wording import percent
from components.address import FOLLOWED, Query
from exhibits.kinds import Choice, Chosen, View

YES_OR_NO = {"true": "Yes", "false": "No"}
SLIDER_MARKS = 7
SLIDER_CHARACTERS = 50
"""What fits under a slider at its narrowest."""


def control_id(name: str, default: str) -> dict[str, str]:
    return {"control": name, "default": default}


def labelled(label: str, help: str, *controls: Component, width: str = "") -> html.Div:
    """Controls under a label, with help that opens on hover or keyboard focus."""
    attributes: dict[str, Any] = {"aria-label": f"About {label}: {help}", "data-help": help}
    hint = html.Span("?", className="hint", tabIndex=0, role="note", **attributes)
    heading = html.Div([html.Span(label, className="field-name"), hint], className="field-label")
    return html.Div([heading, *controls], className=f"field {width}".strip())


def dropdown(
    name: str, options: Mapping[str, str], default: str, value: str, multi: bool = False
) -> Component:
    values = [part for part in value.split(",") if part] if multi else [value]
    # A value from the address that is not on offer stays visible, beside the message that it causes.
    offered = {**options, **{stray: stray for stray in values if stray and stray not in options}}
    return dcc.Dropdown(
        id=control_id(name, default),
        options=[{"label": label, "value": key} for key, label in offered.items()],
        value=values if multi else value,
        multi=multi,
        debounce=multi,
        placeholder="The default" if multi else None,
        clearable=False,
        searchable=len(offered) > 8,
        maxHeight=360,
    )


def date_picker(name: str, value: str | None, placeholder: str, month: str | None) -> Component:
    return dcc.DatePickerSingle(
        id={"date": name, "default": ""},
        date=value or None,
        placeholder=placeholder,
        initial_visible_month=value or month,
        display_format="YYYY-MM-DD",
        first_day_of_week=1,
        clearable=True,
    )


def as_text(value: object) -> str:
    """A setting's value as the address spells it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else str(value)


def settings_form(defaults: Settings, dataset: Dataset, query: Query, view: View) -> html.Div:
    """A control for each setting, with the advanced ones folded away unless the address changes one."""
    model = type(defaults)
    data_options = model.options(dataset)
    hidden = [*view.presets, *model.without_effect(dataset).difference(query)]
    basic, advanced, changed = [], [], False
    for name, field in model.model_fields.items():
        if name in hidden:
            continue
        usual = getattr(defaults, name)
        default = percent(usual) if declared(field, "percent") else as_text(usual)
        key = view.aliases.get(name, name)
        control = _setting_control(key, field, data_options.get(name), default, query.get(key, default))
        if declared(field, "advanced") if view.unfolded is None else name not in view.unfolded:
            advanced.append(control)
            changed |= key in query and key not in FOLLOWED
        else:
            basic.append(control)
    folded = html.Details(
        [html.Summary("Advanced settings"), html.Div(advanced, className="fields")],
        open=changed,
        className="advanced",
    )
    return html.Div([*basic, folded if advanced else None], className="fields settings")


def fixed_options(field: FieldInfo) -> dict[str, str] | None:
    if field.annotation is bool:
        return YES_OR_NO
    if get_origin(field.annotation) is not Literal:
        return None
    labels = declared(field, "labels") or {}
    return {str(value): labels.get(str(value), str(value)) for value in get_args(field.annotation)}


def _setting_control(
    name: str, field: FieldInfo, options: Mapping[str, str] | None, default: str, value: str
) -> html.Div:
    label, help = field.title or name, field.description or ""
    options = fixed_options(field) if options is None else options
    if options is not None:
        multi = get_origin(field.annotation) is tuple
        control = dropdown(name, options, default, value, multi)
        return labelled(label, help, control, width="wide" if multi else _width_for(options))
    # Text, not a number box: the browser would drop a value out of bounds without saying why.
    box = dcc.Input(
        id=control_id(name, default),
        value=value,
        placeholder=default,
        type="text",
        debounce=True,
        autoComplete="off",
    )
    numeric = {field.annotation, *get_args(field.annotation)} & {int, float}
    return labelled(label, help, box, width="narrow" if numeric else "")


def _width_for(options: Mapping[str, str]) -> str:
    longest = max(map(len, options.values()), default=0)
    return "wide" if longest > 26 else "narrow" if longest < 9 else ""


def choice_controls(choices: Sequence[Choice], chosen: Chosen) -> list[Component]:
    controls: list[Component] = []
    for choice in choices:
        menu = dropdown(choice.name, choice.options, choice.default, chosen[choice.name])
        controls.append(labelled(choice.label, choice.help, menu, width=_width_for(choice.options)))
        if choice.slider and len(choice.options) > 1:
            controls.append(_slider(choice, chosen[choice.name]))
    return controls


def _slider(choice: Choice, value: str) -> html.Div:
    """Scrubs through a choice by setting its menu."""
    labels = list(choice.options.values())
    last = len(labels) - 1
    marks = max(2, min(SLIDER_MARKS, SLIDER_CHARACTERS // max(map(len, labels))))
    marked = {round(step * last / (marks - 1)) for step in range(marks)}
    slider = dcc.Slider(
        0,
        last,
        1,
        id={"slider": choice.name},
        value=list(choice.options).index(value),
        marks={position: labels[position] for position in sorted(marked)},
        allow_direct_input=False,
        included=False,
    )
    attributes: dict[str, Any] = {"data-name": choice.label}
    return html.Div(slider, className="field slider", **attributes)
