"""Priority production: the register, the suppliers' shares and the monthly note."""
