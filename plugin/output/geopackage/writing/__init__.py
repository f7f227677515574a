"""A result file written or replaced, with the user's own work kept."""
