# quakecast on Iran:  quakecast --config examples/iran.yaml run --offline
#
# The bundled catalogue has only M>=5.5 here. The first run without --offline fetches the smaller
# earthquakes; `replay` then gives hindcasts that use them. The papers' constants are kept, and have
# not been fitted to Iran.

data_dir: ../quakecast-data-iran
replay: {start: 1990-01-01}
magnitudes: {mw_offset: 0}

feeds:
  selections:
    - {min_magnitude: 5.5, box: [-90, 90, -180, 180]}
    - {min_magnitude: 4.0, box: [22, 43, 41, 66]}

study_area:
  name: iran
  label: {en: Iran, zh: 伊朗}
  outline: [[44, 39.5], [45.5, 34], [48, 30], [52, 27], [57, 25.5], [61.5, 25], [63, 27], [61, 31], [61, 36.5],
            [57, 38.5], [54, 37.5], [49, 38], [48, 39.5]]

zones:
  - {name: north_west, label: {en: North-west, zh: 西北部}, area: [[35, 40, 44, 49]]}
  - {name: north, label: {en: "Alborz, Kopeh Dagh", zh: 北部}, area: [[35, 39, 49, 62]]}
  - {name: zagros, label: {en: Zagros, zh: 扎格罗斯}, area: [[31, 35, 44, 52], [26, 31, 47, 56.5]]}
  - {name: east, label: {en: East and Makran, zh: 东部}, area: [[24, 35, 56.5, 64]]}

methods:
  continuous:
    target_ms: [{ms: 6.0, area: study_area}]
    sources:
      - {name: mediterranean, ms: 6.5, area: [[33, 46, 10, 44]]}
      - {name: central_asia, ms: 7, area: [[25, 50, 64, 105]]}
      - {name: sunda, ms: 7, area: [[-12, 25, 88, 130]]}
      - {name: west_pacific, ms: 7, area: [[-50, 60, 130, 192]]}
      - {name: americas, ms: 7, area: [[-56, 66, -168, -58]]}
  logical:
    target_ms: 6.5
  cycle:
    regions:
      - {name: iran, label: {en: Iran, zh: 伊朗}, area: study_area, first_year: 1905, min_ms: 6.0, target_ms: 7.0}
  cluster:
    regions:
      - {name: iran, label: {en: Iran, zh: 伊朗}, area: study_area, link_strength: 0.34}
  gain:
    faults: {file: null}   # the bundled map does not reach Iran
