"""From map data to sections, and from results to map data."""
