"""The slopescreen command."""
