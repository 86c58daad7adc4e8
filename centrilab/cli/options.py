"""Values with units, as typed on the command line."""

from centrilab.errors import InputError, SetupError
from centrilab.files.numbers import Numbers, split_unit
from centrilab.files.units import convert


def amount(text: str, unit: str, option: str, bare: bool = False, signed: bool = False) -> float:
    """The value in `unit`. It must be above zero unless `signed`, and name its own unit unless `bare`."""
    digits, own = split_unit(text) or (text, "")
    try:
        value = Numbers().read(digits)
        if own:
            value = convert(value, own, unit)
        elif unit and not bare:
            raise InputError(f'give its unit, as in "{digits} {unit}".')
        if value <= 0 and not signed:
            raise InputError(f"{text} must be above zero.")
    except InputError as error:
        raise SetupError(f"{option}: {error}") from None
    return value
