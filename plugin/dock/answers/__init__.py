"""A section solved for the dock, whether it was drawn, typed, stored or refined."""
