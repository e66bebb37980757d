"""Moldova's balancing market and its reserve auctions.

`dispatcher` takes the offers through the engine, `timetable` is what the clock does, and `ledger` works
out the payments. The store keeps only orders and delivered energy, and payments are worked out from them
each time. An hour's offers are rebuilt for each instruction from the units as they are then, less what
was ordered already.
"""
