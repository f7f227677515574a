"""Changes to a section: by a command, by a drag on the plot, or by typing."""
