"""From the bytes of each kind of file to tables of cells. Nothing here knows what an offer is."""
