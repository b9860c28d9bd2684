"""How one set of settings differs from others, in the paper's symbols."""

from ..core.settings import Value
from .catalogue import SHARED, Settings, catalogue, covered_by, owner_label
from .plan import Plan


def spelt(name: str, values: list[Value]) -> str:
    """A setting and its value, such as ``K = 5``, or its range of values, such as ``D = 3–8``."""
    setting = catalogue()[name]
    text = "–".join(dict.fromkeys(setting.text(value) for value in (values[0], values[-1])))
    unit = f" {setting.unit}" if setting.unit and text != "none" else ""
    return f"{owner_label(name)}{setting.symbol or setting.label} = {text}{unit}"


def differing_values(own: Settings, *others: Settings) -> dict[str, list[Value]]:
    """The values in use that differ from those of any of the others, by setting.

    A setting that differs for several receivers stands once, under its bare name, with all its values.
    """
    in_use = own.in_use().items()
    differing = {name: [value] for name, value in in_use if any(value != one.peek(name) for one in others)}
    for bare in SHARED:
        used = [name for name in covered_by(bare) if name in own.used]
        if sum(name in differing for name in used) > 1:
            differing = {name: values for name, values in differing.items() if name not in used}
            differing[bare] = sorted(own.peek(name) for name in used)
    return differing


def differences(plan: Plan, *others: Plan) -> str:
    """The settings of ``plan`` that any of the others does not share."""
    preset = plan.settings.peek("preset")
    # Compare under one preset, so that a change of preset is named once and not as dozens of values.
    theirs = (other.experiment.settings(other.settings.overrides | {"preset": preset}) for other in others)
    preset_differs = any(preset != other.settings.peek("preset") for other in others)
    named = [f"{preset} preset"] if preset_differs else []
    return ", ".join(named + [spelt(*item) for item in differing_values(plan.settings, *theirs).items()])
