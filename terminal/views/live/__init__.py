"""The live desk's own screens, and the ways to it and from it."""
