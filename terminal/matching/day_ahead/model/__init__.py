"""A book in whole numbers and arrays: the form in which the engine works.

Prices are cents and quantities are ticks. Welfare is cents x ticks x intervals.

* A *cell* is one zone in one interval. It has one price and must balance.
* A *level* is all the steps with the same cells, side and price, merged.
* A *curve* is all the levels with the same cells, by rising price.
* A *line* is one link in one interval.
* A *limit* is one flow-based constraint in one interval.
* A *stretch* is a run of intervals that long steps tie together, in every zone.
* A *column* is a level or a line, levels first. *Fills* give the ticks on each column.
"""
