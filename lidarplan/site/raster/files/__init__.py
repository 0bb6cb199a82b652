"""The files that a DEM comes in: rasters, mosaics, archives and lists of points."""
