# A provincial bureau: Sichuan and Yunnan, Ms>=5, in Chinese, on its own catalogue and with no route to USGS.
# docs/how-to/province.md explains each block.

data_dir: ../../quakecast-data-sichuan-yunnan
language: zh
replay: {start: 1990-01-01}

study_area:
  name: chuan_dian
  label: {en: Sichuan and Yunnan, zh: 川滇地区}
  outline: outline.geojson
zones:
  - {name: north, label: {en: North of 28°N, zh: 北纬28°以北}, area: north.geojson}
  - {name: south, label: {en: South of 28°N, zh: 北纬28°以南}, area: south.geojson}

sources:
  - {name: bureau, kind: file, only_study_area: true, complete_for: [{min_ms: 5.0, from_year: 1970}]}
magnitudes: {conversion: china}   # for the bundled ComCat rows that fill in what the bureau's catalogue lacks

bulletin: {listed_ms: 4.0}

methods:
  gain: {target_ms: 5.0, learn_ms: 5.0, large_ms: 6.0, cell_degrees: 0.25}
  risk_areas: {area_share: 0.2, min_area_km2: 3000}
  continuous:
    target_ms: [{ms: 6.0, area: study_area}]
  logical: {target_ms: 6.5}
  cycle:
    regions:
      - {name: chuan_dian, label: {en: Sichuan and Yunnan, zh: 川滇地区}, area: study_area, first_year: 1902, min_ms: 6.0, target_ms: 7.0}
  cluster:
    regions:
      - {name: chuan_dian, label: {en: Sichuan and Yunnan, zh: 川滇地区}, area: study_area, link_strength: 0.34}
