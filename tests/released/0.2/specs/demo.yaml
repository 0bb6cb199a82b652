# USGS quality level 1 over the Cumberland Mountains of Tennessee, with a modern scanner.
version: 1
name: jacksboro
aoi: ../lidarplan/sample/jacksboro.geojson
terrain:
  dem: ../lidarplan/sample/jacksboro.tif
sensor: vq-780i
navigation: pos-av-610
aircraft:
  speed: [100 kt, 140 kt]
  height: [1000 ft, 6000 ft]
requirements: usgs-ql1
flight:
  altitude_step: 100 ft
output:
  formats: [geojson, csv, kml, html, png]
