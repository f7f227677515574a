"""What a user states: the section, its materials and loads, and the options of studies."""
