"""The XML documents that the terminal reads and writes."""
