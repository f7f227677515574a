"""Stations, terrain, strata and water, made into sections. No Qt."""
