"""The first screen: what to do before the gate, what she traded, and what needs her."""
