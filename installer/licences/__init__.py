"""The licence texts of everything that a bundle holds."""
