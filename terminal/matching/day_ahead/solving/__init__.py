"""The solvers that the other stages call, and the count of their work."""
