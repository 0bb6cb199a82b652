# A DJI M350 with a Zenmuse L2 over a hillside of the Cumberland Mountains, following the ground under 120 m.
version: 1
name: hillside
aoi: ../lidarplan/sample/jacksboro-plot.geojson
terrain:
  dem: ../lidarplan/sample/jacksboro.tif
  datum: mean sea level
sensor: zenmuse-l2
aircraft: dji-m350
requirements:
  min_density: 100
  min_overlap: 30%
flight:
  altitude: follow
  base: {lat: 36.2858, lon: -84.2410}
output:
  formats: [geojson, csv, kml, dji, html, png]
