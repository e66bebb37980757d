import sys

from terminal.cli import main

if getattr(sys, "frozen", False):  # a bundle starts a server's second process as itself
    from multiprocessing import freeze_support

    freeze_support()

sys.exit(main())
