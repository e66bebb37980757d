"""The screens for bilateral contracts."""
