# A helicopter along 12 km of power line, with 50 m to either side.
version: 1
name: power-line
aoi:
  path: ../lidarplan/sample/jacksboro-line.geojson
  buffer: 50 m
terrain:
  dem: ../lidarplan/sample/jacksboro.tif
  datum: mean sea level
sensor: vq-480ii
aircraft: helicopter
requirements:
  min_density: 30
  min_overlap: 20%
flight:
  altitude: follow
output:
  formats: [geojson, csv, kml, gpx, html, png]
