"""What simulated participants bid. It is pure, so that a rehearsal repeats."""
