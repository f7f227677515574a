"""What QGIS shows. Widgets only: they compute nothing."""
