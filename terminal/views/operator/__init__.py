"""The operator's console: its own screens, and the dialogs that it adds to everyone's."""
