"""The dock's inputs: taken from a project, and given to a run."""
