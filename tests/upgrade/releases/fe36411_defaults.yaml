# Every setting of this release, with its default.
data_dir: quakecast-data
language: en
sources:
- {name: usgs, kind: comcat, url: 'https://earthquake.usgs.gov/fdsnws/event/1'}
catalog:
  bundled: true
  max_gap_days: 8
  folder_settle_seconds: 60
  max_magnitude:
  - magnitude: 8.8
    area:
    - [22, 55, 68, 119]
    - [17, 22, 97, 117]
    - [27, 55, 119, 125]
    - [38, 55, 125, 135]
  - magnitude: 9.6
    area:
    - [-90, 90, -180, 180]
  hold_additions: {min_magnitude: 6.5, from_year: 1976, after_hours: 3}
  accept: []
  reject: []
feeds:
  selections:
  - min_magnitude: 5.5
    box: [-90, 90, -180, 180]
  - min_magnitude: 4.0
    box: [15, 57, 68, 138]
  history_start: 1900-01-01
  magnitude_margin: 1.0
  recheck_days: 90
  update_overlap_days: 14
  settle_minutes: 30
  max_vanished_share: 0.2
  timeout_seconds: 60
  deadline_seconds: 300
  retries: 3
  retry_seconds: 2
  max_retry_after_seconds: 120
  max_behind_days: 60
  large_magnitude: 5.5
watch: {enabled: true, every_minutes: 10, days: 7, margin_degrees: 2, max_pause_minutes: 60, alert_minutes: 120, cycle_hours: 5}
matching:
  across_sources:
  - {before_year: 1900, seconds: 129600, km: 200, magnitude: 1.5}
  - {before_year: 1976, seconds: 180, km: 350, magnitude: 1.5}
  - {before_year: 1976, seconds: 15, km: 600, magnitude: 1.5}
  - {before_year: null, seconds: 20, km: 150, magnitude: 1.3}
  - {before_year: null, seconds: 6, km: 60, magnitude: 1.8}
  - {before_year: null, min_magnitude: 5.0, seconds: 70, km: 80, magnitude: 0.6}
  - {before_year: null, min_magnitude: 6.0, seconds: 90, km: 150, magnitude: 0.8}
  - {before_year: null, min_magnitude: 6.0, seconds: 20, km: 400, magnitude: 1.0}
  - {before_year: null, min_magnitude: 7.0, seconds: 180, km: 350, magnitude: 0.8}
  dates_only:
  - {before_year: 1976, min_magnitude: 6.0, seconds: 180, km: 350, magnitude: 1.2}
  - {before_year: null, seconds: 60, km: 60, magnitude: 0.7}
  - {before_year: null, min_magnitude: 5.5, seconds: 60, km: 150, magnitude: 1.0}
  - {before_year: null, min_magnitude: 6.5, seconds: 50400, km: 150, magnitude: 0.8}
  within_source:
  - {before_year: 1976, seconds: 30, km: 150, magnitude: 1.0}
  - {before_year: null, seconds: 4, km: 50, magnitude: 0.6}
  - {before_year: null, seconds: 0.5, km: 1, magnitude: 3}
  - {before_year: null, min_magnitude: 6.0, seconds: 30, km: 150, magnitude: 0.6}
magnitudes:
  conversion: auto
  mw_offset: null
  china:
  - type: mw
    before_year: 1964
    points:
    - [5.71, 5.37]
    - [6.01, 5.92]
    - [6.42, 6.48]
    - [7.19, 7.27]
  - type: mw
    before_year: 1976
    points:
    - [5.41, 5.47]
    - [5.91, 6.04]
  - type: mw
    before_year: null
    points:
    - [5.01, 5.05]
    - [5.42, 5.58]
    - [5.84, 6.15]
    - [6.3, 6.64]
    - [7.21, 7.42]
  - type: mb
    before_year: null
    points:
    - [4.67, 4.31]
    - [5.03, 4.92]
    - [5.35, 5.52]
  - type: ms
    before_year: null
    points:
    - [5.35, 5.65]
  crustal_depth_km: 70
replay: {start: 1977-01-01}
schedule: {every_days: null, anchor: 1977-01-01}
service: {tick_seconds: 30, retry_minutes: 5, max_retry_minutes: 180, grace_hours: 6, stuck_minutes: 20, lock_wait_seconds: 120}
query: {timeout_seconds: 60, memory_mb: 2000}
bulletin: {templates: null, url: null, listed_ms: 5.0, place_radius_km: 100}
news: {mail_ms: 6.0, max_age_hours: 24, revision_ms: 0.3, revision_km: 50}
email:
  enabled: false
  host: localhost
  port: 587
  security: starttls
  ca_file: null
  username: null
  sender: ''
  recipients: []
  operators: []
  max_per_minute: 25
  unsubscribe: null
  timeout_seconds: 60
study_area:
  name: study_area
  label: {en: Continental China, zh: 中国大陆}
  outline:
  - [73.5, 39.5]
  - [75, 37]
  - [78, 35.5]
  - [79, 31]
  - [85, 28.3]
  - [89, 27.5]
  - [92, 27]
  - [97.5, 28]
  - [98.3, 26]
  - [97.5, 24]
  - [99, 22]
  - [101.5, 21]
  - [105, 23]
  - [108, 21.5]
  - [108.5, 18]
  - [111, 18.5]
  - [111, 21]
  - [117, 23]
  - [119.5, 25]
  - [122.5, 29]
  - [122.5, 37]
  - [124.5, 39.5]
  - [131, 43]
  - [135, 48.3]
  - [131, 48]
  - [126, 53]
  - [121, 53.3]
  - [116, 48]
  - [117, 47]
  - [111, 44]
  - [105, 42]
  - [96, 43]
  - [91, 45.3]
  - [91, 47]
  - [87, 49.2]
  - [83, 47.3]
  - [80, 45]
  - [80, 42.5]
  - [75, 41]
zones:
- name: I
  label: {en: Xinjiang, zh: 新疆}
  area:
  - [35, 49, 73, 85]
  - [37, 49, 85, 91]
  - [40, 45, 91, 95]
- name: II
  label: {en: Tibet, zh: 西藏}
  area:
  - [28, 35, 73, 85]
  - [28, 37, 85, 91]
  - [26, 35, 91, 95]
- name: III
  label: {en: 'Gansu, Ningxia, Qinghai', zh: 甘宁青}
  area:
  - [32, 43, 95, 107]
  - [35, 40, 91, 95]
- name: IV
  label: {en: 'Sichuan, Yunnan', zh: 川滇}
  area:
  - [21, 32, 95, 105]
- name: V
  label: {en: North China, zh: 华北}
  area:
  - [29, 42, 115, 125]
  - [34, 42, 107, 115]
places:
- name: beijing
  label: {en: Beijing, zh: 北京}
  latitude: 39.9
  longitude: 116.41
  capital: true
- name: tianjin
  label: {en: Tianjin, zh: 天津}
  latitude: 39.13
  longitude: 117.2
  capital: true
- name: shijiazhuang
  label: {en: Shijiazhuang, zh: 石家庄}
  latitude: 38.04
  longitude: 114.51
  capital: true
- name: taiyuan
  label: {en: Taiyuan, zh: 太原}
  latitude: 37.87
  longitude: 112.55
  capital: true
- name: hohhot
  label: {en: Hohhot, zh: 呼和浩特}
  latitude: 40.84
  longitude: 111.75
  capital: true
- name: shenyang
  label: {en: Shenyang, zh: 沈阳}
  latitude: 41.8
  longitude: 123.43
  capital: true
- name: changchun
  label: {en: Changchun, zh: 长春}
  latitude: 43.89
  longitude: 125.32
  capital: true
- name: harbin
  label: {en: Harbin, zh: 哈尔滨}
  latitude: 45.76
  longitude: 126.64
  capital: true
- name: shanghai
  label: {en: Shanghai, zh: 上海}
  latitude: 31.23
  longitude: 121.47
  capital: true
- name: nanjing
  label: {en: Nanjing, zh: 南京}
  latitude: 32.06
  longitude: 118.8
  capital: true
- name: hangzhou
  label: {en: Hangzhou, zh: 杭州}
  latitude: 30.27
  longitude: 120.16
  capital: true
- name: hefei
  label: {en: Hefei, zh: 合肥}
  latitude: 31.86
  longitude: 117.28
  capital: true
- name: fuzhou
  label: {en: Fuzhou, zh: 福州}
  latitude: 26.07
  longitude: 119.3
  capital: true
- name: nanchang
  label: {en: Nanchang, zh: 南昌}
  latitude: 28.68
  longitude: 115.89
  capital: true
- name: jinan
  label: {en: Jinan, zh: 济南}
  latitude: 36.67
  longitude: 117.0
  capital: true
- name: zhengzhou
  label: {en: Zhengzhou, zh: 郑州}
  latitude: 34.75
  longitude: 113.63
  capital: true
- name: wuhan
  label: {en: Wuhan, zh: 武汉}
  latitude: 30.59
  longitude: 114.31
  capital: true
- name: changsha
  label: {en: Changsha, zh: 长沙}
  latitude: 28.2
  longitude: 112.98
  capital: true
- name: guangzhou
  label: {en: Guangzhou, zh: 广州}
  latitude: 23.13
  longitude: 113.26
  capital: true
- name: nanning
  label: {en: Nanning, zh: 南宁}
  latitude: 22.82
  longitude: 108.32
  capital: true
- name: haikou
  label: {en: Haikou, zh: 海口}
  latitude: 20.04
  longitude: 110.33
  capital: true
- name: chongqing
  label: {en: Chongqing, zh: 重庆}
  latitude: 29.56
  longitude: 106.55
  capital: true
- name: chengdu
  label: {en: Chengdu, zh: 成都}
  latitude: 30.66
  longitude: 104.07
  capital: true
- name: guiyang
  label: {en: Guiyang, zh: 贵阳}
  latitude: 26.58
  longitude: 106.71
  capital: true
- name: kunming
  label: {en: Kunming, zh: 昆明}
  latitude: 25.04
  longitude: 102.71
  capital: true
- name: lhasa
  label: {en: Lhasa, zh: 拉萨}
  latitude: 29.65
  longitude: 91.13
  capital: true
- name: xian
  label: {en: Xi'an, zh: 西安}
  latitude: 34.26
  longitude: 108.94
  capital: true
- name: lanzhou
  label: {en: Lanzhou, zh: 兰州}
  latitude: 36.06
  longitude: 103.82
  capital: true
- name: xining
  label: {en: Xining, zh: 西宁}
  latitude: 36.62
  longitude: 101.78
  capital: true
- name: yinchuan
  label: {en: Yinchuan, zh: 银川}
  latitude: 38.47
  longitude: 106.28
  capital: true
- name: urumqi
  label: {en: Urumqi, zh: 乌鲁木齐}
  latitude: 43.82
  longitude: 87.61
  capital: true
- name: kashgar
  label: {en: Kashgar, zh: 喀什}
  latitude: 39.47
  longitude: 75.99
- name: aksu
  label: {en: Aksu, zh: 阿克苏}
  latitude: 41.17
  longitude: 80.26
- name: kuqa
  label: {en: Kuqa, zh: 库车}
  latitude: 41.72
  longitude: 82.96
- name: korla
  label: {en: Korla, zh: 库尔勒}
  latitude: 41.75
  longitude: 86.15
- name: yining
  label: {en: Yining, zh: 伊宁}
  latitude: 43.92
  longitude: 81.32
- name: altay
  label: {en: Altay, zh: 阿勒泰}
  latitude: 47.85
  longitude: 88.14
- name: hami
  label: {en: Hami, zh: 哈密}
  latitude: 42.83
  longitude: 93.51
- name: hotan
  label: {en: Hotan, zh: 和田}
  latitude: 37.11
  longitude: 79.93
- name: qiemo
  label: {en: Qiemo, zh: 且末}
  latitude: 38.14
  longitude: 85.53
- name: shiquanhe
  label: {en: Shiquanhe, zh: 狮泉河}
  latitude: 32.5
  longitude: 80.1
- name: gerze
  label: {en: Gerze, zh: 改则}
  latitude: 32.3
  longitude: 84.06
- name: zhongba
  label: {en: Zhongba, zh: 仲巴}
  latitude: 29.77
  longitude: 84.03
- name: nyima
  label: {en: Nyima, zh: 尼玛}
  latitude: 31.78
  longitude: 87.24
- name: shigatse
  label: {en: Shigatse, zh: 日喀则}
  latitude: 29.27
  longitude: 88.88
- name: nagqu
  label: {en: Nagqu, zh: 那曲}
  latitude: 31.48
  longitude: 92.06
- name: nyingchi
  label: {en: Nyingchi, zh: 林芝}
  latitude: 29.65
  longitude: 94.36
- name: qamdo
  label: {en: Qamdo, zh: 昌都}
  latitude: 31.14
  longitude: 97.18
- name: yushu
  label: {en: Yushu, zh: 玉树}
  latitude: 33.0
  longitude: 97.01
- name: madoi
  label: {en: Madoi, zh: 玛多}
  latitude: 34.92
  longitude: 98.21
- name: golmud
  label: {en: Golmud, zh: 格尔木}
  latitude: 36.4
  longitude: 94.9
- name: delingha
  label: {en: Delingha, zh: 德令哈}
  latitude: 37.37
  longitude: 97.36
- name: jiuquan
  label: {en: Jiuquan, zh: 酒泉}
  latitude: 39.74
  longitude: 98.51
- name: zhangye
  label: {en: Zhangye, zh: 张掖}
  latitude: 38.93
  longitude: 100.46
- name: tianshui
  label: {en: Tianshui, zh: 天水}
  latitude: 34.58
  longitude: 105.72
- name: guyuan
  label: {en: Guyuan, zh: 固原}
  latitude: 36.0
  longitude: 106.28
- name: songpan
  label: {en: Songpan, zh: 松潘}
  latitude: 32.64
  longitude: 103.6
- name: mianyang
  label: {en: Mianyang, zh: 绵阳}
  latitude: 31.46
  longitude: 104.74
- name: garze
  label: {en: Garze, zh: 甘孜}
  latitude: 31.62
  longitude: 99.99
- name: kangding
  label: {en: Kangding, zh: 康定}
  latitude: 30.05
  longitude: 101.96
- name: yibin
  label: {en: Yibin, zh: 宜宾}
  latitude: 28.76
  longitude: 104.63
- name: xichang
  label: {en: Xichang, zh: 西昌}
  latitude: 27.89
  longitude: 102.26
- name: zhaotong
  label: {en: Zhaotong, zh: 昭通}
  latitude: 27.34
  longitude: 103.72
- name: lijiang
  label: {en: Lijiang, zh: 丽江}
  latitude: 26.87
  longitude: 100.23
- name: dali
  label: {en: Dali, zh: 大理}
  latitude: 25.59
  longitude: 100.23
- name: baoshan
  label: {en: Baoshan, zh: 保山}
  latitude: 25.11
  longitude: 99.17
- name: puer
  label: {en: Pu'er, zh: 普洱}
  latitude: 22.78
  longitude: 100.97
- name: tangshan
  label: {en: Tangshan, zh: 唐山}
  latitude: 39.64
  longitude: 118.18
- name: datong
  label: {en: Datong, zh: 大同}
  latitude: 40.09
  longitude: 113.3
methods:
  continuous:
    enabled: true
    history_start: 1900-01-01
    target_ms:
    - ms: 6.0
      area:
      - [29, 42, 107, 125]
    - ms: 6.5
      area:
      - [32, 43, 95, 107]
      - [33, 39, 90, 95]
      - [27, 32, 98.5, 105]
    - ms: 6.75
      area:
      - [-90, 90, -180, 180]
    aftershock_days: 90
    aftershock_km: 150
    merge_days: 15
    sources:
    - name: iran
      ms: 6.8
      area:
      - [35, 45, 10, 45]
      - [25, 42, 45, 69]
      - [35, 42, 69, 72]
    - name: burma_sumatra
      ms: 6.8
      area:
      - [-12, 20, 88, 116]
      - [20, 26, 88, 95]
    - name: sulawesi_solomons
      ms: 6.8
      area:
      - [-12, 5, 116, 163]
    - name: taiwan_philippines
      ms: 6
      area:
      - [21, 26, 119, 124]
    - name: taiwan_philippines
      ms: 6.8
      area:
      - [5, 21, 116, 130]
    - name: fiji_tonga
      ms: 6.8
      area:
      - [-50, -8, 163, 192]
    - name: japan_kurils
      ms: 6.8
      area:
      - [24, 51, 125, 160]
      - [10, 24, 135, 150]
    - name: bering
      ms: 6.8
      area:
      - [50, 68, 155, 220]
    - name: north_central_america
      ms: 6.8
      area:
      - [7, 62, -140, -58]
    - name: south_america
      ms: 6.8
      area:
      - [-56, 7, -85, -60]
    cell_degrees: 1
    min_cell_events: 1
    class_days: 180
    class_a_share: 0.7
    class_b_share: 0.8
    unclassed: nearest
    min_targets: 20
    lookback_days: 120
    horizon_days: 90
    alarm_days: 100
    quiet_days: 90
    months: 3
    thresholds:
      this_dekad: {alarm: 0.2, quiet: 0.1}
      recent:
      - {within_days: 40, alarm: 0.27, quiet: null}
      - {within_days: 80, alarm: 0.45, quiet: null}
      otherwise: {alarm: 0.8, quiet: 0.5}
  logical:
    enabled: true
    first_year: 1914
    target_ms: 7.0
    factor_ms: 6.8
    min_years: 30
    form: pruned
    min_support: 3
    max_factors: 4
    max_terms: 6
    factors:
    - name: hindu_kush
      lag: 1
      label: {en: 'Afghanistan, Hindu Kush', zh: 阿富汗、兴都库什}
      area:
      - [29, 39, 62, 73]
    - name: iran
      lag: 1
      label: {en: Iran, zh: 伊朗}
      area:
      - [25, 40, 44, 62]
    - name: study_area
      lag: 3
      label: {en: The study area, zh: 研究区}
      area: study_area
      crustal: true
      ms: 7.0
    - name: indonesia
      lag: 1
      label: {en: Indonesia, zh: 印尼}
      area:
      - [-12, 6, 94, 116]
      - [-12, 2, 116, 124]
    - name: moluccas
      lag: 1
      label: {en: Moluccas, zh: 马鲁古群岛}
      area:
      - [-4, 5, 124, 130]
    - name: turkey
      lag: 2
      label: {en: Turkey, zh: 土耳其}
      area:
      - [35, 42, 26, 44]
    - name: aleutians
      lag: 2
      label: {en: Aleutians, zh: 阿留申群岛}
      area:
      - [49, 56, 170, 197]
    - name: peru
      lag: 2
      label: {en: Peru, zh: 秘鲁}
      area:
      - [-18, -3, -83, -69]
    - name: burma
      lag: 1
      label: {en: Myanmar, zh: 缅甸}
      area:
      - [10, 27, 92, 97.5]
    - name: new_hebrides
      lag: 2
      label: {en: Vanuatu, zh: 新赫布里底群岛}
      area:
      - [-23, -12, 165, 173]
    - name: new_guinea
      lag: 2
      label: {en: New Guinea, zh: 伊里安岛、新几内亚}
      area:
      - [-11, 1, 131, 153]
    - name: solomons
      lag: 3
      label: {en: Solomons, zh: 所罗门群岛}
      area:
      - [-12, -4, 153, 165]
    - name: fiji
      lag: 1
      label: {en: Fiji, zh: 斐济群岛}
      area:
      - [-26, -13, 175, 183]
    - name: tonga
      lag: 3
      label: {en: Tonga, zh: 汤加群岛}
      area:
      - [-26, -14, 183, 189]
    - name: chile
      lag: 2
      label: {en: Chile, zh: 智利}
      area:
      - [-56, -18, -78, -67]
    - name: central_america
      lag: 1
      label: {en: Central America, zh: 中美洲}
      area:
      - [6, 17, -92, -79]
    - name: colombia
      lag: 3
      label: {en: Colombia, zh: 哥伦比亚}
      area:
      - [-3, 12, -79, -70]
    - name: north_america
      lag: 2
      label: {en: Western North America, zh: 北美西部}
      area:
      - [32, 66, -163, -110]
      - [14, 32, -118, -92]
    - name: kamchatka
      lag: 3
      label: {en: Kamchatka, zh: 堪察加半岛}
      area:
      - [50, 58, 156, 170]
    - name: kurils
      lag: 2
      label: {en: Kurils, zh: 千岛群岛}
      area:
      - [43, 52, 146, 157]
    - name: japan
      lag: 2
      label: {en: Japan, zh: 日本}
      area:
      - [30, 45, 130, 145]
    - name: ryukyus
      lag: 3
      label: {en: Ryukyus, zh: 琉球群岛}
      area:
      - [24.5, 29.5, 124, 130]
    - name: taiwan
      lag: 1
      label: {en: Taiwan, zh: 台湾}
      area:
      - [21, 26, 119, 124]
    - name: philippines
      lag: 1
      label: {en: Philippines, zh: 菲律宾}
      area:
      - [5, 18, 119, 129]
    - name: marianas
      lag: 1
      label: {en: Marianas, zh: 马里亚纳群岛}
      area:
      - [11, 22, 141, 148]
  cycle:
    enabled: true
    step_years: 3
    nodes: paper
    node_radius_steps: 1
    dip_per_year: 0.04
    significance: 0.025
    max_periods: 4
    min_repeats: 2
    autoregression_order: 15
    truncations: 15
    alarm_votes: 3
    min_steps: 10
    outlook_steps: 10
    surrogates: 199
    seed: 1446
    regions:
    - name: north_china
      label: {en: North China, zh: 华北}
      area:
      - [29, 42, 108, 125]
      - [37, 42, 104, 108]
      first_year: 1446
      min_ms: 5.0
      target_ms: 6.0
      paper_nodes_from: 1974
      paper_nodes:
      - [1448, 5]
      - [1467, 5.5]
      - [1477, 6.5]
      - [1484, 6.75]
      - [1501, 7]
      - [1556, 8]
      - [1561, 7.25]
      - [1568, 6.75]
      - [1581, 6]
      - [1585, 6]
      - [1587, 6]
      - [1608, 5.5]
      - [1614, 6]
      - [1618, 6.5]
      - [1626, 7]
      - [1668, 8.5]
      - [1679, 8]
      - [1695, 8]
      - [1709, 7.5]
      - [1739, 8]
      - [1772, 5]
      - [1786, 5]
      - [1795, 5.25]
      - [1805, 5.5]
      - [1815, 6.75]
      - [1830, 7.5]
      - [1852, 6]
      - [1861, 6]
      - [1888, 7.5]
      - [1910, 6.75]
      - [1922, 6.5]
      - [1927, 6.5]
      - [1937, 7]
      - [1944, 6.75]
      - [1966, 7.2]
      - [1969, 7.4]
    - name: study_area
      label: {en: Continental China, zh: 中国大陆}
      area: study_area
      first_year: 1902
      min_ms: 6.0
      target_ms: 7.5
  cluster:
    enabled: true
    history_start: 1949-01-01
    min_ms: 4.7
    main_shock_ms: 6.5
    closing_ms: 7.7
    time_weight: 0.2
    decay_per_day: 0.0005
    decay_per_km: 0.015
    min_members: 5
    lookback_years: 24
    margin_km: null
    cell_degrees: 0.5
    magnitude_lines:
      duration_years: {slope: 1.77, intercept: 5.34}
      length_km: {slope: 2.11, intercept: 1.76}
      area_km2: {slope: 1.13, intercept: 1.81}
    fitted_ms: [6.5, 7.9]
    regions:
    - name: north_china_east
      label: {en: 'North China, east', zh: 大华北东部}
      area:
      - [29, 42, 110, 125]
      link_strength: 0.2
    - name: north_china_west
      label: {en: 'North China, west', zh: 大华北西部}
      area:
      - [29, 42, 100, 110]
      link_strength: 0.3
    - name: south_west
      label: {en: South-west China, zh: 西南地区}
      area:
      - [20, 37, 84, 106]
      link_strength: 0.34
      only_study_area: true
  gain:
    enabled: true
    target_ms: 6.0
    large_ms: 7.0
    small_ms: 5.0
    horizons_days: [91, 365]
    cell_degrees: 0.5
    alarm_share: 0.1
    form: product
    rate_years: 30
    min_targets: 10
    b_value: 1.0
    learn_from_year: 1970
    learn_ms: 5.5
    prior_events: 20
    margin_degrees: 0.5
    smoothed:
      history_start: 1900-01-01
      min_ms: 4.0
      completeness_years: 5
      widths_km: [15, 35, 80]
      neighbours: 3
      adaptive_km: [10, 200]
      magnitude_exponent: 0.5
    recent:
      min_ms: 4.1
      memory_years: 10
      omori_c_days: 1
      omori_p: [0.7, 1.0, 1.3]
      productivity: [0.4, 0.8]
      widths_km: [12, 50]
      max_width_km: 150
    episode_years: 2
    faults: {file: bundled, known_from: 2025-11-10, band_km: 20, cell_degrees: 0.25}
    deformation: {file: null, known_from: null, gradient: 0.23}
  risk_areas: {enabled: true, target_ms: 5.0, first_shock_days: 90, first_shock_km: 150, area_share: 0.1, min_area_km2: 10000}
updates:
  enabled: true
  min_ms: 4.5
  learn_ms: 5.0
  learn_from_year: 1970
  generic: {productivity: 0.005, alpha: 0.8, c_days: 0.02, p: 1.1, width_km: 15, rupture_share: 0.5}
  prior_spread: 1.0
  memory_days: 30
  carry_days: 2
  min_share_inside: 0.05
  revised_ms: 0.2
  revised_km: 20
  latencies_hours: [1, 6, 24]
aftershocks:
  enabled: true
  main_shock_ms: 5.5
  forecast_ms: [5, 6, 7]
  windows_days: [1, 7, 30]
  radius_ruptures: 1.5
  radius_km: [50, 500]
  count_ms: 4.5
  listing_hours: 1
  slow_listing_ms: 5.0
  slow_listing_hours: 72
  mc_offset: 0.25
  generic: {a: -2.13, a_sigma: 0.52, b: 1.0, p: 0.98, c_days: 0.018}
  learn_from_year: 1970
  learn_days: 30
  prior_sequences: 10
  reissue_hours: [1, 3, 6, 12, 24, 48, 72, 120, 168, 336, 504, 720, 1080, 1440]
  min_days: 7
  max_days: 90
  min_probability: 0.05
  hindcast_hours: [1, 24, 168]
scoring:
  level: 0.05
  min_targets: 10
  shifts: 1999
  seed: 1977
  first_shock_days: 90
  first_shock_km: 150
  baseline: {min_ms: 4.1, width_km: 50, uniform_share: 0.05}
