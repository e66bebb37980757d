"""Certificates, keys, PINs and signatures."""
