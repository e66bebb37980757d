"""Whether a choice of blocks has lawful prices, and which."""
