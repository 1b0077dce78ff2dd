# Chinese magnitudes within minutes:  quakecast --config examples/cenc.yaml serve
#
# The rapid list of the China Earthquake Networks Center ranks first inside the study area, and ComCat
# supplies the world and all earlier years. The list is undocumented, so no forecast waits for it.
# Its terms of use are not known. See docs/reference/feeds.md.

data_dir: ../quakecast-data

sources:
  - {name: cenc, kind: cenc, url: "https://www.ceic.ac.cn/data/data.json", only_study_area: true, optional: true}
  - {name: usgs, kind: comcat, url: "https://earthquake.usgs.gov/fdsnws/event/1"}
