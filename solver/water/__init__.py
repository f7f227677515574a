"""The sources of pore pressure, one a file. `base.py` says what each must have."""
