"""Starts PZU Terminal. The first run sets up a private environment in .venv.

python main.py              opens the window
python main.py demo         or any other pzu command
python main.py test         runs the tests; further arguments go to pytest
"""

import sys

if __name__ == "__main__":
    # This file must stay readable by any Python, so that an old one can be told why it will not do.
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("PZU Terminal needs Python 3.11 or newer. This is Python " + sys.version.split()[0] + ".")

    from installer.bootstrap import run

    sys.exit(run(sys.argv[1:]))
