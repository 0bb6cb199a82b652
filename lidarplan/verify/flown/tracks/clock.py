"""Times as logs write them."""

import re
from datetime import UTC, datetime

_OF_DAY = re.compile(r"(\d{1,2}):(\d\d):(\d\d(?:\.\d*)?)Z?")


def seconds_of(text: str) -> float:
    """Since 1970 for an ISO 8601 date and time, and since midnight for a time alone. Raises ValueError.

    >>> seconds_of("1970-01-02T01:00:00+01:00"), seconds_of("1970/01/01 00:01:00.5"), seconds_of("01:00:02")
    (86400.0, 60.5, 3602.0)
    """
    text = text.strip().removesuffix(" UTC")
    if clock := _OF_DAY.fullmatch(text):
        return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
    moment = datetime.fromisoformat(text.replace("/", "-"))
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
