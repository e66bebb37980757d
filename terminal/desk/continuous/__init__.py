"""The trader's side of the continuous markets."""
