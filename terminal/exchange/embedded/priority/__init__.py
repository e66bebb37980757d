"""Priority production: what its producers get, and what suppliers bear."""
