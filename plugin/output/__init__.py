"""The GeoPackage, its styles, and figures."""
