"""Answers as plain data: text, numbers, lists and dictionaries."""

import json
from typing import Any

from terminal.desk.reports.day_ahead_json import Json, dumps

Records = list[dict[str, Any]]


def as_data(form: Json) -> dict[str, Any]:
    return dict(json.loads(dumps(form)))
