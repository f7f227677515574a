"""Any GeoPackage, through OGR and SQLite: its layers, geometries and styles."""
