"""A report's blocks, set on the pages of a QGIS print layout. Main thread only."""
