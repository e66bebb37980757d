"""Qt item models, undo commands and background calls: the state behind the views."""
