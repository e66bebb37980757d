"""Settlement notes and statements."""
