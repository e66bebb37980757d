"""Spreadsheets and the clipboard, in and out."""
