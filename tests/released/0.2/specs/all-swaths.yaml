# The demo, with the density counted from all swaths together, as USGS counts it.
extends: demo.yaml
name: jacksboro
requirements:
  density_from: all-swaths
