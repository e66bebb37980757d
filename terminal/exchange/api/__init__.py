"""The one typed interface through which the window and the command line reach an exchange."""
