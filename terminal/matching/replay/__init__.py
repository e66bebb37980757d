"""`pzu replay`: runs a session from a file through one of the engines."""
