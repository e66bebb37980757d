"""The first run's set-up, and the build of the desktop bundle."""
