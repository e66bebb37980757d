"""A company's assets, their forecasts, and the offers that are made from them."""
