"""An independent check of a result against the clearing rules, in whole numbers.

It reads only the book and the result as it would be published, and shares no code with the engine.
"""
