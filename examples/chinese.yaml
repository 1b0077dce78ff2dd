# The default settings, in Chinese and with CENC's rapid list ranked first. README.zh.md uses this file.
# 改用中文，并优先采用中国地震台网中心的速报目录；其余为默认设置。

data_dir: ../quakecast-data
language: zh

sources:
  - {name: cenc, kind: cenc, url: "https://www.ceic.ac.cn/data/data.json", only_study_area: true}
  - {name: usgs, kind: comcat, url: "https://earthquake.usgs.gov/fdsnws/event/1"}
