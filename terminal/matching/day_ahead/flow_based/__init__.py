"""Rule 7: the fills and prices of a book with a flow-based region.

Such a book's optimum lies between ticks, and its prices between cents. The rule allows for both, so
this stage works in floating point and rounds last. The verifier then checks the result exactly.
"""
