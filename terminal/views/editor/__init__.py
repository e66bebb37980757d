"""The offer editor."""
