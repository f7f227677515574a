"""The rows that stations, slopes and studies make in the result tables."""
