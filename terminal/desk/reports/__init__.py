"""The lists, documents and JSON that the window, the commands and the client share."""
