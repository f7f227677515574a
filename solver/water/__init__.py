"""The sources of pore pressure, one a file."""
