"""The algorithms' parameters: how they are declared, ordered and read."""
