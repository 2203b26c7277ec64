"""Numbers that an operator sets by environment variable."""

import os

from analytics.errors import InputError


def whole_number(variable: str, default: int, least: int = 1) -> int:
    text = os.environ.get(variable, "").strip()
    if not text:
        return default
    if not text.isdecimal() or int(text) < least:
        wanted = f"a whole number above {least - 1}" if least else "a whole number"
        raise InputError(f"{variable} cannot be '{text}'. Set it to {wanted}, or unset it.")
    return int(text)
