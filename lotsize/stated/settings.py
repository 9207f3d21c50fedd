"""Settings: the fields of the model as a person gives them, in a flag, a link or the sidebar.

A setting applies to any item, whatever its length. So `receipts` and `fixed_orders` are kept as
{period: quantity} until they meet an item.
"""

import re
from collections.abc import Mapping
from typing import Any

from lotsize.errors import InputError
from lotsize.model import validation
from lotsize.model.fields import FIELDS, parse_pairs

SPARSE = ("receipts", "fixed_orders")
DEFAULTS: Mapping[str, Any] = {name: field.default for name, field in FIELDS.items()}
_SWITCH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def parse_setting(name: str, text: str) -> Any:
    """Read a setting from text. A field that may change by period also takes a list, such as 5;5;8."""
    field, text = FIELDS[name], text.strip()
    if text.lower() in ("", "none"):
        return field.default
    if field.kind == "switch":
        return check_setting(name, _SWITCH.get(text.lower(), text))
    if field.kind == "choice":
        return check_setting(name, text.replace("-", "_"))
    if field.kind == "breaks":
        return check_setting(name, parse_pairs(name, text))
    if name in SPARSE and ":" in text:
        pairs = parse_pairs(name, text)
        if len(dict(pairs)) < len(pairs):
            raise InputError(f"{name}: a period appears twice in {text!r}.")
        return check_setting(name, {f"{period:g}": quantity for period, quantity in pairs})
    if re.fullmatch(r"-?\d+,\d+|-?\d{1,3}(,\d{3})+\.\d+", text):
        raise InputError(f"{name}: write {text!r} with a decimal point and no thousands separator.")
    cells = re.split(r"\s*[;,]\s*|\s+", text)
    if len(cells) > 1 and field.per_period:
        return [None if cell.lower() in ("", "none") else _number(name, cell) for cell in cells]
    return check_setting(name, _number(name, text))


def _number(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{name} must be a number, not {text!r}.") from None


def check_setting(name: str, value: Any) -> Any:
    """A setting's stored value, which is the same for every period unless it names periods."""
    if name in SPARSE and isinstance(value, dict):
        for period in value:
            if not re.fullmatch(r"[1-9][0-9]{0,8}", period):
                raise InputError(f"{name}: a period is a whole number from 1, not {period!r}.")
        return {period: validation.number(f"{name} in period {period}", value[period]) for period in value}
    if isinstance(value, list) and FIELDS[name].kind != "breaks":
        raise InputError(f"{name} takes one value here. Values by period go in a column of the demand file.")
    return validation.term(FIELDS[name], value, 1)


def setting_text(value: Any) -> str:
    """A setting as `parse_setting` reads it."""
    if isinstance(value, dict | tuple | list):
        pairs = value.items() if isinstance(value, dict) else value
        return "; ".join(f"{setting_text(left)}:{setting_text(right)}" for left, right in pairs)
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else str(value)


def spread(name: str, value: Any, length: int) -> Any:
    """A setting as `Problem` takes it."""
    if not isinstance(value, dict):
        return value
    cells = [FIELDS[name].default] * length
    for period, quantity in value.items():
        cells[validation.period_index(name, int(period), length)] = quantity
    return cells
