"""Which rows of a table share a surface, and so are not independent of each other."""
