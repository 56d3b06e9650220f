"""Grids of problems and algorithms: running, storing and loading them."""
