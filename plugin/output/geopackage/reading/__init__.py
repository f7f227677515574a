"""A result file read back, whichever release wrote it."""
