# Every setting of quakecast, with its default. Your own file (--config) needs only the keys that you
# change: it overrides these key by key, and a list replaces the default list. A relative path in your
# file starts from that file's folder.
#
# An area is a list of boxes, each [south, north, west, east] in degrees, or the word study_area, or the
# path of a GeoJSON file of polygons. A box that crosses the date line runs past 180, as in
# [-25, -14, 175, 184].

data_dir: quakecast-data   # the store, the history and the bulletins; --data-dir overrides it
language: en               # of the bulletin: en or zh

# ---- The catalogue ----------------------------------------------------------------------------------

# Where earthquakes come from. When several sources report one earthquake, the earliest listed wins.
#   kind: comcat   url: USGS ComCat
#   kind: fdsn     url: any FDSN event service
#   kind: cenc     url: the rapid list of the China Earthquake Networks Center; optional unless you say otherwise
#   kind: folder   path: a folder whose files are imported; complete: true if they leave nothing out
#   kind: file     fed by `quakecast import --source NAME`; listed only to give it a rank
# Any source may add   only_study_area: true   to keep its rank inside the study area alone.
#                      only_revises: true      to revise the earthquakes of other sources, but add none.
#                      complete_for: [{area: study_area, min_ms: 5.0, from_year: 1970, to_year: 2022}]
#                        if it leaves nothing out there. Other sources then add no earthquake of that size.
# A feed may add       optional: true          so that forecasts do not wait for it.
#                      selections: [...]       and   timeout_seconds: 300   in place of those under `feeds`.
#                      parameters: {contributor: ISC}   to add to each query.
#                      max_silence_days: 30    for how long it may list nothing new; by default its own pace decides.
# A folder may add     utc_offset_hours: 8     for files whose times name no zone.
sources:
  - {name: usgs, kind: comcat, url: "https://earthquake.usgs.gov/fdsnws/event/1"}

catalog:
  bundled: true            # start from the catalogue that ships with the package
  max_gap_days: 8          # a file said to be complete is refused if it leaves a longer time without earthquakes
  folder_settle_seconds: 60   # a dropped file younger than this may be half written, and is left alone
  max_magnitude:           # a larger magnitude is held out of `events`; the first area that holds it wins
    - {magnitude: 8.8, area: [[22, 55, 68, 119], [17, 22, 97, 117], [27, 55, 119, 125], [38, 55, 125, 135]]}   # inland Asia
    - {magnitude: 9.6, area: [[-90, 90, -180, 180]]}
  hold_additions:          # hold an earthquake that ComCat lacks and only a lower-ranked source reports
    min_magnitude: 6.5     # from this size
    from_year: 1976        # ComCat is taken as complete at that size from this year
    after_hours: 3         # how long a source that is declared complete has to report an earthquake
  accept: []               # ids of held reports that are true; they enter `events`
  reject: []               # ids of reports that are false; they stay out, and are no longer an error

feeds:
  selections:              # what to ask a feed for. ComCat is asked for a new one from history_start
    - {min_magnitude: 5.5, box: [-90, 90, -180, 180]}
    - {min_magnitude: 4.0, box: [15, 57, 68, 138]}
  history_start: 1900-01-01   # how far back revisions, and a new selection, are asked for
  magnitude_margin: 1.0    # ask this far below, to see a known event revised out of the selection
  recheck_days: 90         # ask again for this much of the recent past, and notice what vanished
  update_overlap_days: 14   # ask for revisions since this long before the last success: each is asked for twice
  settle_minutes: 30       # a feed is not taken as complete for its last minutes
  max_vanished_share: 0.2  # a reply that has lost more of the events it gave before is an error
  timeout_seconds: 60      # for each wait on the network
  deadline_seconds: 300    # for a complete reply
  retries: 3               # of each request
  retry_seconds: 2         # the first pause; each later one is twice as long
  max_retry_after_seconds: 120   # a server that asks for a longer pause is left until the next cycle
  max_behind_days: 60      # revisions and deletions of old earthquakes are an error when not fetched for this long
  large_magnitude: 5.5     # operators hear of an unreadable row that is, or may be, this large

watch:                     # ask the feeds for the last days: in and near the study area, and then elsewhere
  enabled: true
  every_minutes: 10        # how often it asks
  days: 7                  # how far back it asks
  margin_degrees: 2        # how far beyond the study area, and at least news.felt_km
  max_pause_minutes: 60    # the pause for a feed that is down doubles up to this
  alert_minutes: 120       # operators hear of a feed that has not answered the watch for this long
  cycle_hours: 5           # a cycle runs when the last one is this old, even if no forecast is due
  patience_seconds: 2      # how long one feed's news waits for a feed of higher rank to answer too

# How far apart two reports of one earthquake may be: within any one row that fits their year and size.
# min_magnitude applies to the larger of the two. Before 1583 the Julian calendar is allowed for too.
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
  dates_only:              # when a report gives only its day or hour; `seconds` counts from the ends of that time
    - {before_year: 1976, min_magnitude: 6.0, seconds: 180, km: 350, magnitude: 1.2}
    - {before_year: null, seconds: 60, km: 60, magnitude: 0.7}
    - {before_year: null, min_magnitude: 5.5, seconds: 60, km: 150, magnitude: 1.0}
    - {before_year: null, min_magnitude: 6.5, seconds: 50400, km: 150, magnitude: 0.8}
  within_source:           # for a row under a new id, whose old id the same file no longer lists
    - {before_year: 1976, seconds: 30, km: 150, magnitude: 1.0}
    - {before_year: null, seconds: 4, km: 50, magnitude: 0.6}
    - {before_year: null, seconds: 0.5, km: 1, magnitude: 3}
    - {before_year: null, min_magnitude: 6.0, seconds: 30, km: 150, magnitude: 0.6}

magnitudes:
  # How a reported magnitude becomes Chinese Ms, inside the study area (docs/science/magnitudes.md):
  # china (the table below), offset (Mw + mw_offset) or none. auto is offset if you set mw_offset,
  # china for the default study area, and none for any other.
  conversion: auto
  mw_offset: null          # Ms = Mw + this, and other types stay as reported
  china:                   # points of [reported, Ms]; the first row that fits the type and year is used
    - {type: mw, before_year: 1964, points: [[5.71, 5.37], [6.01, 5.92], [6.42, 6.48], [7.19, 7.27]]}
    - {type: mw, before_year: 1976, points: [[5.41, 5.47], [5.91, 6.04]]}
    - {type: mw, before_year: null, points: [[5.01, 5.05], [5.42, 5.58], [5.84, 6.15], [6.3, 6.64], [7.21, 7.42]]}
    - {type: mb, before_year: null, points: [[4.67, 4.31], [5.03, 4.92], [5.35, 5.52]]}
    - {type: ms, before_year: null, points: [[5.35, 5.65]]}   # ComCat's Ms only
  # Rows like those for one source each. They come first, with any `conversion`. Leave `type` out to convert every scale.
  #   [{source: sichuan, type: ML, points: [[4.0, 3.5], [6.0, 5.7]]}]
  by_source: []
  crustal_depth_km: 70     # crustal means no deeper than this, or of unknown depth

# ---- Time -------------------------------------------------------------------------------------------

replay:
  start: 1977-01-01        # the first run hindcasts from here

schedule:
  every_days: null         # null: the 1st, 11th and 21st, 00:00 UTC. N: every N days from `anchor`
  anchor: 1977-01-01       # a day of that grid

service:
  tick_seconds: 30         # how often `serve` asks whether work is due
  retry_minutes: 5         # the first pause after a failed cycle or delivery; it doubles each time
  max_retry_minutes: 180   # the longest such pause
  grace_hours: 6           # how long after its due time a forecast may be missing before it is an error
  stuck_minutes: 20        # a job that makes no progress for this long stops the watchdog's pings
  lock_wait_seconds: 120   # how long a command waits for another that holds the store

query:
  timeout_seconds: 60      # `query` is stopped after this long
  memory_mb: 2000          # the memory that it may use

# ---- Bulletins and mail -----------------------------------------------------------------------------

bulletin:
  templates: null          # a folder of your own; a template in it replaces the one of the same name
  url: null                # where bulletins/ is served, for a link in the mail
  listed_ms: 5.0           # list the dekad's earthquakes in and near the study area from this size
  place_radius_km: 100     # the probability near each of `places` is for this distance round it

news:                      # what readers are told between the dekads (docs/reference/news.md)
  mail_ms: 6.0             # readers get a mail for an earthquake of this size in or next to the study area; null: no news mail
  felt_ms: 7.0             # and for one of this size at any depth, though it has no aftershock forecast,
  felt_km: 300             # within this distance of the study area
  max_age_hours: 24        # an earthquake that is older than this when it is first seen is not mailed
  revision_ms: 0.3         # a magnitude that changes by this much is much revised
  revision_km: 50          # so is an epicentre that moves this far

email:
  enabled: false
  host: localhost          # the SMTP server
  port: 587                # usually 587 for starttls, 465 for tls
  security: starttls       # none, starttls or tls
  ca_file: null            # trust this certificate authority in place of the system's
  older_tls: false         # allow older ciphers, and a private authority that lacks extensions; the certificate is still checked
  username: null           # the login, if the server needs one
  password_file: null      # a file with the password; else it comes from QUAKECAST_SMTP_PASSWORD or a systemd credential
  sender: ""               # the From address
  recipients: []           # get the bulletin. A list server may drop automatic mail: try it with `mail-test`
  operators: []            # get word of errors, and of their end
  max_per_minute: 25       # further mail waits in the outbox for the next minute
  unsubscribe: null        # a mail or web address for List-Unsubscribe; null: the first operator, else the sender
  timeout_seconds: 60      # for each wait on the server

# ---- Place ------------------------------------------------------------------------------------------

study_area:
  name: study_area         # the `region` of forecasts for the whole area
  label: {en: Continental China, zh: 中国大陆}
  # [longitude, latitude] corners, or the path of a GeoJSON file of polygons.
  # A coarse outline for counting earthquakes, not a political border.
  outline: [[73.5, 39.5], [75, 37], [78, 35.5], [79, 31], [85, 28.3], [89, 27.5], [92, 27], [97.5, 28],
            [98.3, 26], [97.5, 24], [99, 22], [101.5, 21], [105, 23], [108, 21.5], [108.5, 18], [111, 18.5],
            [111, 21], [117, 23], [119.5, 25], [122.5, 29], [122.5, 37], [124.5, 39.5], [131, 43],
            [135, 48.3], [131, 48], [126, 53], [121, 53.3], [116, 48], [117, 47], [111, 44], [105, 42],
            [96, 43], [91, 45.3], [91, 47], [87, 49.2], [83, 47.3], [80, 45], [80, 42.5], [75, 41]]

# Wu's five zones, widened to hold the earthquakes that the paper counts. The first that holds a place wins.
zones:
  - {name: I, label: {en: Xinjiang, zh: 新疆}, area: [[35, 49, 73, 85], [37, 49, 85, 91], [40, 45, 91, 95]]}
  - {name: II, label: {en: Tibet, zh: 西藏}, area: [[28, 35, 73, 85], [28, 37, 85, 91], [26, 35, 91, 95]]}
  - {name: III, label: {en: "Gansu, Ningxia, Qinghai", zh: 甘宁青}, area: [[32, 43, 95, 107], [35, 40, 91, 95]]}
  - {name: IV, label: {en: "Sichuan, Yunnan", zh: 川滇}, area: [[21, 32, 95, 105]]}
  - {name: V, label: {en: North China, zh: 华北}, area: [[29, 42, 115, 125], [34, 42, 107, 115]]}

# The places that the bulletin gives a probability for and names areas by, and that `chance --near` knows.
# Those outside the study area are passed over. One with   capital: true   is always named on the map.
places:
  - {name: beijing, label: {en: Beijing, zh: 北京}, latitude: 39.90, longitude: 116.41, capital: true}
  - {name: tianjin, label: {en: Tianjin, zh: 天津}, latitude: 39.13, longitude: 117.20, capital: true}
  - {name: shijiazhuang, label: {en: Shijiazhuang, zh: 石家庄}, latitude: 38.04, longitude: 114.51, capital: true}
  - {name: taiyuan, label: {en: Taiyuan, zh: 太原}, latitude: 37.87, longitude: 112.55, capital: true}
  - {name: hohhot, label: {en: Hohhot, zh: 呼和浩特}, latitude: 40.84, longitude: 111.75, capital: true}
  - {name: shenyang, label: {en: Shenyang, zh: 沈阳}, latitude: 41.80, longitude: 123.43, capital: true}
  - {name: changchun, label: {en: Changchun, zh: 长春}, latitude: 43.89, longitude: 125.32, capital: true}
  - {name: harbin, label: {en: Harbin, zh: 哈尔滨}, latitude: 45.76, longitude: 126.64, capital: true}
  - {name: shanghai, label: {en: Shanghai, zh: 上海}, latitude: 31.23, longitude: 121.47, capital: true}
  - {name: nanjing, label: {en: Nanjing, zh: 南京}, latitude: 32.06, longitude: 118.80, capital: true}
  - {name: hangzhou, label: {en: Hangzhou, zh: 杭州}, latitude: 30.27, longitude: 120.16, capital: true}
  - {name: hefei, label: {en: Hefei, zh: 合肥}, latitude: 31.86, longitude: 117.28, capital: true}
  - {name: fuzhou, label: {en: Fuzhou, zh: 福州}, latitude: 26.07, longitude: 119.30, capital: true}
  - {name: nanchang, label: {en: Nanchang, zh: 南昌}, latitude: 28.68, longitude: 115.89, capital: true}
  - {name: jinan, label: {en: Jinan, zh: 济南}, latitude: 36.67, longitude: 117.00, capital: true}
  - {name: zhengzhou, label: {en: Zhengzhou, zh: 郑州}, latitude: 34.75, longitude: 113.63, capital: true}
  - {name: wuhan, label: {en: Wuhan, zh: 武汉}, latitude: 30.59, longitude: 114.31, capital: true}
  - {name: changsha, label: {en: Changsha, zh: 长沙}, latitude: 28.20, longitude: 112.98, capital: true}
  - {name: guangzhou, label: {en: Guangzhou, zh: 广州}, latitude: 23.13, longitude: 113.26, capital: true}
  - {name: nanning, label: {en: Nanning, zh: 南宁}, latitude: 22.82, longitude: 108.32, capital: true}
  - {name: haikou, label: {en: Haikou, zh: 海口}, latitude: 20.04, longitude: 110.33, capital: true}
  - {name: chongqing, label: {en: Chongqing, zh: 重庆}, latitude: 29.56, longitude: 106.55, capital: true}
  - {name: chengdu, label: {en: Chengdu, zh: 成都}, latitude: 30.66, longitude: 104.07, capital: true}
  - {name: guiyang, label: {en: Guiyang, zh: 贵阳}, latitude: 26.58, longitude: 106.71, capital: true}
  - {name: kunming, label: {en: Kunming, zh: 昆明}, latitude: 25.04, longitude: 102.71, capital: true}
  - {name: lhasa, label: {en: Lhasa, zh: 拉萨}, latitude: 29.65, longitude: 91.13, capital: true}
  - {name: xian, label: {en: Xi'an, zh: 西安}, latitude: 34.26, longitude: 108.94, capital: true}
  - {name: lanzhou, label: {en: Lanzhou, zh: 兰州}, latitude: 36.06, longitude: 103.82, capital: true}
  - {name: xining, label: {en: Xining, zh: 西宁}, latitude: 36.62, longitude: 101.78, capital: true}
  - {name: yinchuan, label: {en: Yinchuan, zh: 银川}, latitude: 38.47, longitude: 106.28, capital: true}
  - {name: urumqi, label: {en: Urumqi, zh: 乌鲁木齐}, latitude: 43.82, longitude: 87.61, capital: true}
  - {name: kashgar, label: {en: Kashgar, zh: 喀什}, latitude: 39.47, longitude: 75.99}
  - {name: aksu, label: {en: Aksu, zh: 阿克苏}, latitude: 41.17, longitude: 80.26}
  - {name: kuqa, label: {en: Kuqa, zh: 库车}, latitude: 41.72, longitude: 82.96}
  - {name: korla, label: {en: Korla, zh: 库尔勒}, latitude: 41.75, longitude: 86.15}
  - {name: yining, label: {en: Yining, zh: 伊宁}, latitude: 43.92, longitude: 81.32}
  - {name: altay, label: {en: Altay, zh: 阿勒泰}, latitude: 47.85, longitude: 88.14}
  - {name: hami, label: {en: Hami, zh: 哈密}, latitude: 42.83, longitude: 93.51}
  - {name: hotan, label: {en: Hotan, zh: 和田}, latitude: 37.11, longitude: 79.93}
  - {name: qiemo, label: {en: Qiemo, zh: 且末}, latitude: 38.14, longitude: 85.53}
  - {name: shiquanhe, label: {en: Shiquanhe, zh: 狮泉河}, latitude: 32.50, longitude: 80.10}
  - {name: gerze, label: {en: Gerze, zh: 改则}, latitude: 32.30, longitude: 84.06}
  - {name: zhongba, label: {en: Zhongba, zh: 仲巴}, latitude: 29.77, longitude: 84.03}
  - {name: nyima, label: {en: Nyima, zh: 尼玛}, latitude: 31.78, longitude: 87.24}
  - {name: shigatse, label: {en: Shigatse, zh: 日喀则}, latitude: 29.27, longitude: 88.88}
  - {name: nagqu, label: {en: Nagqu, zh: 那曲}, latitude: 31.48, longitude: 92.06}
  - {name: nyingchi, label: {en: Nyingchi, zh: 林芝}, latitude: 29.65, longitude: 94.36}
  - {name: qamdo, label: {en: Qamdo, zh: 昌都}, latitude: 31.14, longitude: 97.18}
  - {name: yushu, label: {en: Yushu, zh: 玉树}, latitude: 33.00, longitude: 97.01}
  - {name: madoi, label: {en: Madoi, zh: 玛多}, latitude: 34.92, longitude: 98.21}
  - {name: golmud, label: {en: Golmud, zh: 格尔木}, latitude: 36.40, longitude: 94.90}
  - {name: delingha, label: {en: Delingha, zh: 德令哈}, latitude: 37.37, longitude: 97.36}
  - {name: jiuquan, label: {en: Jiuquan, zh: 酒泉}, latitude: 39.74, longitude: 98.51}
  - {name: zhangye, label: {en: Zhangye, zh: 张掖}, latitude: 38.93, longitude: 100.46}
  - {name: tianshui, label: {en: Tianshui, zh: 天水}, latitude: 34.58, longitude: 105.72}
  - {name: guyuan, label: {en: Guyuan, zh: 固原}, latitude: 36.00, longitude: 106.28}
  - {name: songpan, label: {en: Songpan, zh: 松潘}, latitude: 32.64, longitude: 103.60}
  - {name: mianyang, label: {en: Mianyang, zh: 绵阳}, latitude: 31.46, longitude: 104.74}
  - {name: garze, label: {en: Garze, zh: 甘孜}, latitude: 31.62, longitude: 99.99}
  - {name: kangding, label: {en: Kangding, zh: 康定}, latitude: 30.05, longitude: 101.96}
  - {name: yibin, label: {en: Yibin, zh: 宜宾}, latitude: 28.76, longitude: 104.63}
  - {name: xichang, label: {en: Xichang, zh: 西昌}, latitude: 27.89, longitude: 102.26}
  - {name: zhaotong, label: {en: Zhaotong, zh: 昭通}, latitude: 27.34, longitude: 103.72}
  - {name: lijiang, label: {en: Lijiang, zh: 丽江}, latitude: 26.87, longitude: 100.23}
  - {name: dali, label: {en: Dali, zh: 大理}, latitude: 25.59, longitude: 100.23}
  - {name: baoshan, label: {en: Baoshan, zh: 保山}, latitude: 25.11, longitude: 99.17}
  - {name: puer, label: {en: Pu'er, zh: 普洱}, latitude: 22.78, longitude: 100.97}
  - {name: tangshan, label: {en: Tangshan, zh: 唐山}, latitude: 39.64, longitude: 118.18}
  - {name: datong, label: {en: Datong, zh: 大同}, latitude: 40.09, longitude: 113.30}

# ---- Methods (docs/science/methods.md) ----------------------------------------------------------------------

methods:
  continuous:              # Wu
    enabled: true
    history_start: 1900-01-01   # sources and targets count from here
    target_ms:             # the size of a target inside the zones; the first area that holds it wins
      - {ms: 6.0, area: [[29, 42, 107, 125]]}                                             # North China
      - {ms: 6.5, area: [[32, 43, 95, 107], [33, 39, 90, 95], [27, 32, 98.5, 105]]}       # Sichuan to Gansu
      - {ms: 6.75, area: [[-90, 90, -180, 180]]}
    aftershock_days: 90    # a target's aftershocks within this time and distance are no targets
    aftershock_km: 150     # the distance
    merge_days: 15         # targets less far apart count once
    sources:               # the nine world regions; entries of one name are one. ComCat's 6.8 matches the paper's Ms 7
      - {name: iran, ms: 6.8, area: [[35, 45, 10, 45], [25, 42, 45, 69], [35, 42, 69, 72]]}
      - {name: burma_sumatra, ms: 6.8, area: [[-12, 20, 88, 116], [20, 26, 88, 95]]}
      - {name: sulawesi_solomons, ms: 6.8, area: [[-12, 5, 116, 163]]}
      - {name: taiwan_philippines, ms: 6, area: [[21, 26, 119, 124]]}
      - {name: taiwan_philippines, ms: 6.8, area: [[5, 21, 116, 130]]}
      - {name: fiji_tonga, ms: 6.8, area: [[-50, -8, 163, 192]]}
      - {name: japan_kurils, ms: 6.8, area: [[24, 51, 125, 160], [10, 24, 135, 150]]}
      - {name: bering, ms: 6.8, area: [[50, 68, 155, 220]]}
      - {name: north_central_america, ms: 6.8, area: [[7, 62, -140, -58]]}
      - {name: south_america, ms: 6.8, area: [[-56, 7, -85, -60]]}
    cell_degrees: 1        # the grid on which classes A and B are learned
    min_cell_events: 1     # a cell with fewer known waits has no class
    class_days: 180        # a short wait ends within this time
    class_a_share: 0.7     # A: at least this share of the waits end within class_days
    class_b_share: 0.8     # B: at least this share last longer
    # A mixed, thin or unseen cell takes the class of the `nearest` that has one, or the waits of its whole
    # `region`, or is left out (`skip`).
    unclassed: nearest
    min_targets: 20        # fewer past targets give no verdict
    lookback_days: 120     # sources of this many past days count
    horizon_days: 90       # P is the chance of a target within this time
    alarm_days: 100        # an alarm's window
    quiet_days: 90         # the window of any other verdict
    months: 3              # how many 30-day months are ranked; a fourth would outlast the alarm
    thresholds:            # on H_t, by the time since the latest target; the first row that fits
      this_dekad: {alarm: 0.2, quiet: 0.1}   # the target struck in the dekad just ended
      recent:
        - {within_days: 40, alarm: 0.27, quiet: null}
        - {within_days: 80, alarm: 0.45, quiet: null}
      otherwise: {alarm: 0.8, quiet: 0.5}   # none of the rows above

  logical:                 # Liu
    enabled: true
    first_year: 1914       # the first year that is learned from
    target_ms: 7.0         # Y is 1 in a year with a crustal earthquake this large in the study area
    factor_ms: 6.8         # X is 1 if its area had one this large `lag` years earlier; ComCat's 6.8 matches the paper's Ms 7
    min_years: 30          # fewer years, or years all of one kind, give no verdict
    form: pruned           # or paper: every minimal term
    min_support: 3         # pruned: a term must explain this many years that no earlier term does
    max_factors: 4         # pruned: factors in a term
    max_terms: 6           # pruned: terms in the equation
    factors:               # 17 to 25 are the paper's. 1 to 16 have its lags, and regions from its Tables 1 and 4
      - {name: hindu_kush, lag: 1, label: {en: "Afghanistan, Hindu Kush", zh: 阿富汗、兴都库什}, area: [[29, 39, 62, 73]]}
      - {name: iran, lag: 1, label: {en: Iran, zh: 伊朗}, area: [[25, 40, 44, 62]]}
      - {name: study_area, lag: 3, label: {en: The study area, zh: 研究区}, area: study_area, crustal: true, ms: 7.0}
      - {name: indonesia, lag: 1, label: {en: Indonesia, zh: 印尼}, area: [[-12, 6, 94, 116], [-12, 2, 116, 124]]}
      - {name: moluccas, lag: 1, label: {en: Moluccas, zh: 马鲁古群岛}, area: [[-4, 5, 124, 130]]}
      - {name: turkey, lag: 2, label: {en: Turkey, zh: 土耳其}, area: [[35, 42, 26, 44]]}
      - {name: aleutians, lag: 2, label: {en: Aleutians, zh: 阿留申群岛}, area: [[49, 56, 170, 197]]}
      - {name: peru, lag: 2, label: {en: Peru, zh: 秘鲁}, area: [[-18, -3, -83, -69]]}
      - {name: burma, lag: 1, label: {en: Myanmar, zh: 缅甸}, area: [[10, 27, 92, 97.5]]}
      - {name: new_hebrides, lag: 2, label: {en: Vanuatu, zh: 新赫布里底群岛}, area: [[-23, -12, 165, 173]]}
      - {name: new_guinea, lag: 2, label: {en: New Guinea, zh: 伊里安岛、新几内亚}, area: [[-11, 1, 131, 153]]}
      - {name: solomons, lag: 3, label: {en: Solomons, zh: 所罗门群岛}, area: [[-12, -4, 153, 165]]}
      - {name: fiji, lag: 1, label: {en: Fiji, zh: 斐济群岛}, area: [[-26, -13, 175, 183]]}
      - {name: tonga, lag: 3, label: {en: Tonga, zh: 汤加群岛}, area: [[-26, -14, 183, 189]]}
      - {name: chile, lag: 2, label: {en: Chile, zh: 智利}, area: [[-56, -18, -78, -67]]}
      - {name: central_america, lag: 1, label: {en: Central America, zh: 中美洲}, area: [[6, 17, -92, -79]]}
      - {name: colombia, lag: 3, label: {en: Colombia, zh: 哥伦比亚}, area: [[-3, 12, -79, -70]]}
      - {name: north_america, lag: 2, label: {en: Western North America, zh: 北美西部}, area: [[32, 66, -163, -110], [14, 32, -118, -92]]}
      - {name: kamchatka, lag: 3, label: {en: Kamchatka, zh: 堪察加半岛}, area: [[50, 58, 156, 170]]}
      - {name: kurils, lag: 2, label: {en: Kurils, zh: 千岛群岛}, area: [[43, 52, 146, 157]]}
      - {name: japan, lag: 2, label: {en: Japan, zh: 日本}, area: [[30, 45, 130, 145]]}
      - {name: ryukyus, lag: 3, label: {en: Ryukyus, zh: 琉球群岛}, area: [[24.5, 29.5, 124, 130]]}
      - {name: taiwan, lag: 1, label: {en: Taiwan, zh: 台湾}, area: [[21, 26, 119, 124]]}
      - {name: philippines, lag: 1, label: {en: Philippines, zh: 菲律宾}, area: [[5, 18, 119, 129]]}
      - {name: marianas, lag: 1, label: {en: Marianas, zh: 马里亚纳群岛}, area: [[11, 22, 141, 148]]}

  cycle:                   # Song
    enabled: true
    step_years: 3          # the step of the series, and the window of a forecast
    nodes: paper           # a region's paper_nodes, and the rule after the last of them; or rule: the rule alone
    node_radius_steps: 1   # a step's largest earthquake is a node if none larger lies this near
    dip_per_year: 0.04     # the paper's a
    significance: 0.025    # of Fisher's test
    max_periods: 4         # at most this many periods are kept: the paper's three, and one too long to use
    min_repeats: 2         # a period must fit into the record this often to be extrapolated
    autoregression_order: 15   # at most; never above a quarter of the record
    truncations: 15        # how many records vote, each a step shorter than the last
    alarm_votes: 3         # at least
    min_steps: 10          # the shortest truncation; a shorter record gives no verdict
    outlook_steps: 10      # steps of the stored outlook
    surrogates: 199        # shuffled records behind the surrogate p-value
    seed: 1446             # of the shuffles
    regions:
      - name: north_china
        label: {en: North China, zh: 华北}
        area: [[29, 42, 108, 125], [37, 42, 104, 108]]
        first_year: 1446   # the start of the first step
        min_ms: 5.0        # the smallest node
        target_ms: 6.0     # the smallest target
        paper_nodes_from: 1974   # when they were chosen; an earlier forecast follows the rule
        # [year, Ms] of the earthquakes starred in Table 1; 1568 and 1966 have the sizes of Table 2
        paper_nodes: [[1448, 5], [1467, 5.5], [1477, 6.5], [1484, 6.75], [1501, 7], [1556, 8], [1561, 7.25],
                      [1568, 6.75], [1581, 6], [1585, 6], [1587, 6], [1608, 5.5], [1614, 6], [1618, 6.5], [1626, 7],
                      [1668, 8.5], [1679, 8], [1695, 8], [1709, 7.5], [1739, 8], [1772, 5], [1786, 5],
                      [1795, 5.25], [1805, 5.5], [1815, 6.75], [1830, 7.5], [1852, 6], [1861, 6], [1888, 7.5],
                      [1910, 6.75], [1922, 6.5], [1927, 6.5], [1937, 7], [1944, 6.75], [1966, 7.2], [1969, 7.4]]
      - name: study_area
        label: {en: Continental China, zh: 中国大陆}
        area: study_area
        first_year: 1902   # keeps its steps in line with North China's
        min_ms: 6.0        # the smallest node
        target_ms: 7.5     # the smallest target

  cluster:                 # Feng
    enabled: true
    history_start: 1949-01-01   # clusters are built from here on
    min_ms: 4.7            # the smallest member
    main_shock_ms: 6.5     # the smallest main shock, and target
    closing_ms: 7.7        # a main shock this large ends its cluster; null, or main_shock_ms set alone: every one does
    time_weight: 0.2       # distance has the rest of the weight
    decay_per_day: 0.0005  # the paper's alpha 1
    decay_per_km: 0.015    # the paper's alpha 2
    min_members: 5         # a smaller group is no cluster
    lookback_years: 24     # older earthquakes leave their cluster
    margin_km: null        # the danger area is where a main shock would link; a number: the outline with this margin
    cell_degrees: 0.5      # the grid on which danger areas are scored
    magnitude_lines:       # M = slope * lg(x) + intercept
      duration_years: {slope: 1.77, intercept: 5.34}   # from T
      length_km: {slope: 2.11, intercept: 1.76}   # from L
      area_km2: {slope: 1.13, intercept: 1.81}   # from S
    fitted_ms: [6.5, 7.9]  # an estimate outside this range is flagged
    regions:               # link_strength is the paper's lambda
      - {name: north_china_east, label: {en: "North China, east", zh: 大华北东部}, area: [[29, 42, 110, 125]], link_strength: 0.2}
      - {name: north_china_west, label: {en: "North China, west", zh: 大华北西部}, area: [[29, 42, 100, 110]], link_strength: 0.3}
      - {name: south_west, label: {en: South-west China, zh: 西南地区}, area: [[20, 37, 84, 106]], link_strength: 0.34, only_study_area: true}

  gain:                    # Wang: the combined forecast
    enabled: true
    target_ms: 6.0         # the smallest target
    large_ms: 7.0          # zones also get the probability of one this large
    small_ms: 5.0          # and of one this small, whose record grows faster; null leaves it out
    horizons_days: [91, 365]   # beside the dekad
    cell_degrees: 0.5      # the side of a cell
    alarm_share: 0.1       # the likeliest part of the area is the alarm
    form: product          # or exact: multiply odds ratios
    rate_years: 30         # before the first fit, and for episodes, the long-term rate is the mean of so many years
    min_targets: 10        # fewer in those years give no forecast
    b_value: 1.0           # of Gutenberg and Richter: where the fit starts, and the weight for completeness
    learn_from_year: 1970  # the rate is fitted, and the layers are weighed, on the years since this one
    learn_ms: 5.5          # the smoothed layer is weighed on main shocks from this size
    prior_events: 20       # every layer starts as if this many earthquakes had shown it to have no effect
    margin_degrees: 0.5    # earthquakes this far beyond a ring of cells round the study area count too
    smoothed:
      history_start: 1900-01-01   # main shocks count from here
      min_ms: 4.0          # the smallest that counts
      completeness_years: 5   # completeness is estimated over this many years
      widths_km: [15, 35, 80]   # of the candidate Gaussian kernels
      neighbours: 3        # the adaptive kernel is as wide as the distance to this neighbour
      adaptive_km: [10, 200]   # its least and greatest width
      magnitude_exponent: 0.5   # one candidate weighs an event by 10^(this * Ms)
    recent:
      min_ms: 3.6          # the smallest earthquake that triggers others; ComCat's mb 4.2 is Ms 3.6
      memory_years: 10     # older earthquakes trigger nothing
    episode_years: 2       # active when this many past years had more main shocks than the long-term rate
    faults:
      file: bundled        # or null, or your own GeoJSON or GMT file
      known_from: 2025-11-10   # no earlier forecast uses the map, and only later ones give it a gain
      band_km: 20          # the width of the band round a fault
      cell_degrees: 0.25   # the finer cells that the band must reach
    deformation:
      file: null           # rows of longitude, latitude and vertical rate in mm a year, on a grid
      known_from: null     # the end of the survey; needed with a file
      gradient: 0.23       # mm a year per km

  risk_areas:              # the year's risk areas, drawn each 1 January; they need the combined forecast
    enabled: true
    target_ms: 5.0         # the smallest target
    first_shock_days: 90   # a target has no other of that size within this time and distance before it
    first_shock_km: 150    # the distance
    area_share: 0.1        # the areas cover at most this part of the study area
    min_area_km2: 10000    # a smaller patch is no risk area

# ---- Between the dekads (docs/science/updates.md) ------------------------------------------------------------

updates:                   # of the combined forecast, for the rest of the dekad
  enabled: true
  min_ms: 4.5              # the smallest earthquake that prompts an update
  learn_ms: 5.0            # the rate is fitted each 1 January, on the earlier earthquakes from this size
  generic: {productivity: 0.005, alpha: 0.8, c_days: 0.02, p: 1.1, width_km: 15, rupture_share: 0.5}   # where the fit starts
  prior_spread: 1.0        # it holds each value near the generic one, with this standard deviation of its logarithm
  memory_days: 30          # the report or revision of an older earthquake prompts no update
  min_share_inside: 0.05   # an earthquake matters if this share of what it triggers falls in the study area
  revised_ms: 0.2          # a revision of this size prompts a new update or aftershock forecast
  revised_km: 20           # and so does a move of this distance
  latencies_hours: [1, 6, 24]   # hindcasts let an earthquake become known after each of these delays

aftershocks:
  enabled: true
  main_shock_ms: 5.5       # a crustal earthquake of this size in the study area gets a forecast
  margin_km: 50            # and so does one this near to it
  forecast_ms: [5, 6, 7]   # the sizes that are forecast, beside "larger than the main shock"
  windows_days: [1, 7, 30]   # the periods that are forecast
  radius_ruptures: 1.5     # aftershocks count within this many rupture lengths of the main shock
  radius_km: [50, 500]     # the least and the greatest such radius
  count_ms: 4.5            # aftershocks of this size update the forecast; the catalogue must be complete for them
  listing_hours: 1         # the aftershocks of the latest hours may not be listed yet, and are not counted
  slow_listing_ms: 5.0     # aftershocks below this size may be listed later still, as in ComCat
  slow_listing_hours: 72   # and count only after this long, except as far as the feed cenc has answered
  generic: {a: -2.13, a_sigma: 0.52, b: 1.0, p: 0.98, c_days: 0.018}   # of USGS's model, which is scored as the rival
  mc_offset: 0.25          # in that model, t days after a shock, Mc = M / 2 - this - log10(t)
  reissue_hours: [1, 3, 6, 12, 24, 48, 72, 120, 168, 336, 504, 720, 1080, 1440]   # after the latest strong shock
  min_days: 7              # a sequence is forecast for at least this long after its latest strong shock
  max_days: 90             # and at most this long
  min_probability: 0.05    # in between, while the smallest forecast size has this probability within min_days
  hindcast_delay_minutes: 15   # in hindcasts, each earthquake is listed after this long
  hindcast_hours: [1, 24, 168]   # hindcasts are also issued this long after each main shock, and scored by these ages

# ---- Evidence (docs/science/skill.md) -----------------------------------------------------------------------

scoring:
  level: 0.05              # of the chance test, shared among all the methods
  min_targets: 10          # with fewer the answer is "too few earthquakes to tell"
  shifts: 1999             # random shifts behind each p-value
  seed: 1977               # of the shifts
  first_shock_days: 90     # a first shock has no target within this time and distance before it
  first_shock_km: 150      # the distance
  baseline: {min_ms: 4.1, width_km: 50, uniform_share: 0.05}   # plain smoothing
