"""Windows, dialogs and charts."""
