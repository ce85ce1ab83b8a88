"""A typed value from a workbook or a Parquet file, as the text that a CSV file would hold."""

from datetime import date, datetime, time, timedelta

_NAMES = ("displayName", "display_name", "full_name", "name", "summary", "login", "email")


def as_text(value: object) -> str:
    """
    >>> as_text(0.1 + 0.2), as_text(3.0), as_text(timedelta(minutes=90))
    ('0.3', '3', '1:30:00')
    """
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        if value != value:
            return ""
        # A spreadsheet shows 15 digits, so its 0.30000000000000004 is the 0.3 that was meant.
        shown = f"{value:.15g}"
        return shown if shown == f"{value:.12g}" else repr(value).removesuffix(".0")
    if value is None:
        return ""
    if isinstance(value, bytes):
        text = value.decode(errors="replace")
        return text if text.isprintable() and "\ufffd" not in text else value.hex()
    if isinstance(value, dict) and (names := [value[key] for key in _NAMES if value.get(key)]):
        return as_text(names[0])  # a record of one person, as a service's API gives it
    if isinstance(value, list | tuple | dict):  # such as a list of names in `away`
        return "; ".join(map(as_text, value.values() if isinstance(value, dict) else value))
    if isinstance(value, datetime) and value.date() == date(1900, 1, 1):
        return value.time().isoformat("seconds")  # as pandas parses a time without a date
    if isinstance(value, datetime):
        midnight = value.time() == time()
        return value.date().isoformat() if midnight else value.isoformat(" ", "seconds")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)
