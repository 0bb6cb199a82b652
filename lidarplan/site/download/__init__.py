"""Downloads a DEM. Only `lidarplan dem` and `init --download-dem` come here: reading a spec never does."""
