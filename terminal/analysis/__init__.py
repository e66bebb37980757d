"""What an offer would do, what looks wrong with it, and why it fared as it did. Pure: no I/O."""
