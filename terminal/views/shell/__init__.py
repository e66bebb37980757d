"""What surrounds the screens: starting, signing in, the main window and Today."""
