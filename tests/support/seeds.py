"""How many random cases a test tries. PZU_RANDOM_FACTOR multiplies them, and `.ci/run` sets it to 4."""

import os

_FACTOR = int(os.environ.get("PZU_RANDOM_FACTOR", "1"))


def cases(usual):
    return usual * _FACTOR
