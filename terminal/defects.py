"""Names a defect without giving away a secret.

An exception's message can quote anything: a PIN, a key, a bid, the parameters of a query. No filter knows
a bare PIN from any other number, so a message is given only if Python itself made it from names in the code.
"""

import errno
import re

_HARMLESS = re.compile(
    r"'[\w.]+' object (has no attribute '[a-z_]\w*'|is not (callable|iterable|subscriptable))"
    r"|name '\w+' is not defined|No module named '[\w.]+'"
    r"|[\w.<>]+\(\) missing \d+ required (positional|keyword-only) arguments?: ['\w, ]+"
    r"|unsupported operand type\(s\) for \S+: '[\w.]+' and '[\w.]+'"
    r"|(list|tuple|string) index out of range|(float )?division by zero|maximum recursion depth exceeded"
    r"|(libshiboken: )?Internal C\+\+ object \([\w.]+\) already deleted\."
)


def summary(error: BaseException) -> str:
    kind = type(error)
    name = f"{kind.__module__}.{kind.__qualname__}".removeprefix("builtins.")
    if isinstance(error, OSError) and error.errno and error.errno in errno.errorcode:
        return f"{name}: {errno.errorcode[error.errno]}"
    if len(error.args) == 1 and isinstance(text := error.args[0], str) and _HARMLESS.fullmatch(text):
        return f"{name}: {text}"
    return name
