"""The screens for bilateral contracts, and the position that ties all markets together."""
