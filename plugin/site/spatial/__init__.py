"""Coordinate systems, lines on the map, spatial indexes and interpolation."""
