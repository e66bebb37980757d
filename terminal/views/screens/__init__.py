"""The screens that open as tabs."""
