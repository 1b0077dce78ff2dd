# What readers are told between the dekads. news.en.yaml has the same keys and the same {values}.
correction:
  title: 本期为更正版。
  withdrawn: "{date}的 Ms {was} 地震（{place}）已从地震目录中撤销。"
  restored: "{date}的地震（{place}）已恢复列入地震目录，震级为 Ms {ms}。"
  resized: "{date}的地震（{place}）震级已由 Ms {was} 修订为 Ms {ms}。"
  moved: "{date}的 Ms {was} 地震（{place}）经重新定位，震中移动{km}公里，现震级为 Ms {ms}。"
  more: "另有{n}次地震也已修订。"
  recomputed: 以下数值按修订后的目录重新计算。已发布的预测仍留在记录中，并按发布时的内容评分。
  was: "原发布的强震发生概率为{issued}。"
source_names: {usgs: 美国地质调查局, cenc: 中国地震台网中心, isc: 国际地震中心, emsc: 欧洲地中海地震中心}
news:
  when: "{date} {time} UTC"
  when_in_beijing: "北京时间{date} {time}"
  beijing_time: "（北京时间{date} {time}）"
  hours: "{n}小时"
  days: "{n}天"
  near: "{place}附近"
  from_place: "{place}{direction}约{km}公里"
  compass: {"N": 以北, NE: 东北, E: 以东, SE: 东南, S: 以南, SW: 西南, W: 以西, NW: 西北}
  kicker: 余震预测 · {time}
  kicker_update: 预测更新 · {time}
  title: "{place}发生 Ms {ms} 地震"
  update_title: 本旬简报发出后，发震概率已有变化
  prompted: "引发本次更新的地震：{time}，{place}，Ms {ms}。"
  also: "另一活动序列：{date}，{title}。{period}内发生 Ms≥{ms} 地震的概率为{percent}。"
  depth: 震源深度{km}公里
  reported: "{source}测定 {scale} {magnitude}"
  converted: Ms 由{source}的 {scale} {magnitude} 换算
  automatic: 这是自动测定结果，尚未经人工复核，震级可能变动。
  unconfirmed: 这是台网中心的速报结果，震级尚未经美国地质调查局印证。
  may_repeat: 本系统刚从备份恢复，您可能已收到过这条消息。
  main_shock: "主震为{time} {place}的 Ms {ms} 地震。"
  struck: "{time}，{place}发生 Ms {ms} 地震。"
  also_struck: "同一序列中还有：{time}，{place}，Ms {ms}。"
  cause: "主要原因是{time} {place}的 Ms {ms} 地震。"
  unforecast: 这样大的地震，远处也可能有感。本程序只对研究区内及其边缘的浅源地震作余震预测，对这次地震没有预测；这并不表示不会有余震。
  chance_of: "{period}内再发生 Ms≥{ms} 地震"
  in_brief: "自{start} 起{period}内，震中{km}公里范围内再发生 Ms≥{ms} 地震的概率为{percent}。"
  other_size: "同期发生 Ms≥{ms} 地震的概率为{percent}。"
  runs_low: 大震刚发生不久，这些数值可能偏低。在中国大陆的回溯检验中，此类预测给出的余震次数偏少。
  saturated: 目前只有体波震级（mb）。体波震级对大地震会饱和，因此这些数值可能偏低。
  headline: 这是自{start} 起{period}内，震中{km}公里范围内至少再发生一次 Ms≥{ms} 地震的概率。
  number: "同期 Ms≥{ms} 地震的次数预计在{low}至{high}次之间（95%区间）。"
  number_none: "同期很可能不发生 Ms≥{ms} 地震，但出现较小余震属正常现象。"
  larger: "同期发生比本次 Ms {ms} 更大地震的概率为{percent}（{odds}）。"
  zone_change: "{zone}：自{start} 起{period}内，发生 Ms≥{ms} 地震的概率为{now}；按本旬简报的预测图，同期为{dekad}。"
  unskilled: 此数值须谨慎看待：回溯检验中，此类概率平均为{mean}，实际发生的频率为{frequency}，效果不优于固定概率。
  foreshocks:
    one: "此前于{time} 发生过一次 Ms {ms} 前震。"
    other: "此前有{n}次较强前震，最大为{time} 的 Ms {ms} 地震。"
  strong:
    one: "已发生一次强余震：{time}，Ms {ms}。"
    other: "已发生{n}次强余震，最大为{time} 的 Ms {ms} 地震。"
  listed: "目录中已有{n}次 Ms≥{ms} 余震，"
  listed_none: 目录中尚无 Ms≥{ms} 余震，
  late_reports: 震后初期报告常有滞后；若有余震尚未列入，所给概率可能偏低。
  progress:
    within: "在预期的{low}至{high}次范围内。"
    more: "多于预期的{low}至{high}次，本序列异常活跃。"
    fewer: "少于预期的{low}至{high}次。可能是序列偏弱，也可能是报告滞后。"
  next: "下次预测定于{time}；若发生强余震则提前。"
  last: 这是本序列最后一次定期预测。
  no_time: 余震随时间衰减，但下一次余震的发生时刻无法预知。
  usgs_layout: 本预测的 JSON 文件（USGS 格式）
  table:
    caption: "自{start} 起，震中{km}公里范围内至少发生一次地震的概率，以及期望次数（95%区间）。"
    size: 震级
    within: "{period}内"
    larger: 大于 Ms {ms}
    number: "{expected}次 ({range})"
  zones:
    caption: "自{start} 至{end}，至少发生一次 Ms≥{ms} 地震的概率"
    week_caption: "自{start} 起{period}内，至少发生一次 Ms≥{ms} 地震的概率"
    zone: 分区
    now: 当前
    dekad: 按本旬简报
    usual: 常年
    title: 各分区当前概率
    differ: 分区以简报中的地图为准，与省界不同。分区概率与余震预测出自同一模型，但余震预测的圆形范围可能跨越几个分区。
  places:
    title: 各地当前概率
    caption: "自{start} 起{period}内，各地周边{km}公里内至少发生一次地震的概率"
    usual: 常年{percent}
  map:
    alt: 震中附近地图
    scale: 7天内，各小网格发生 Ms≥{ms} 地震的概率。白色为研究区以外，研究区轮廓不代表国界。
    key: 星号：主震。白色圆点：序列中其他 Ms≥{ms} 地震。橙色圆圈：{km}公里范围。棕线：活动断层。
    key_felt: 星号：震中。棕线：活动断层。
    key_update: 圆点：该次地震。棕线：活动断层。
  chart:
    title: 余震的观测次数与预期次数
    time: 距主震的时间（对数坐标）
    count: Ms≥{ms} 累计次数（对数坐标）
    key: 橙线：目录中的余震。虚线和色带：按以往序列得出的预期次数及其95%区间。震后数小时内，目录会漏记一些小余震。
  record:
    title: 此类预测的检验结果
    after: 主震后{age}
    at_once: 主震后立即
    too_few: 。震例太少，无法据此判断。
    aftershocks_hindcast: "{when}作出的{n}次回溯预测，预测期为{period}"
    aftershocks_prospective: "{when}作出的{n}次实时预测，预测期为{period}"
    larger: 大于主震
    mean: 平均概率
    frequency: 实际频率
    brier: Brier 技能评分
    line: "{size}：平均概率{mean}，实际频率{frequency}，Brier 技能评分{skill}"
    brier_meaning: Brier 技能评分不大于0，表示不优于始终给出同一个概率。
    aftershocks_none: 此类余震预测尚无检验记录。
    updates: >-
      回溯检验中，在以往{n}次 Ms≥{ms} 地震的发生处，若{fast}内获知地震，更新图的发生率为旬预测图的{fast_gain}倍；若{slow}内获知，则为{slow_gain}倍。
    first_shocks: 只计首发震时，{fast}内获知的结果为{gain}倍，且主要来自少数几次有前震的震例。
    updates_live: 实时更新期间发生的{n}次地震处，更新图的发生率为旬预测图的{gain}倍。
    updates_live_few: 实时更新期间只发生了{n}次地震，震例太少，无法判断。
    updates_none: 更新图的回溯震例太少，无法判断。
    feed: 要在1小时内获知地震，需要比 ComCat 更快的资料源：中国的许多小地震要在数天后才列入 ComCat。
  correction: 更正：
  revised_otherwise: "{date}的 Ms {was} 地震（{place}）不再作为主震。"
  no_longer: 此前如有相应的余震预测，现不再适用，但仍按原样留在记录中。
  replaced: 以下预测取代此前的预测。
  above_bulletin: 最新震情
  below:
    title: 本旬简报
    text: 以下数值均为本旬简报发布时的结果，未计入本旬开始后发生的地震。上文已给出的分区和地点，以上文为准。
  preview:
    title: 本页为回溯结果，不是实时页面。
    text: 本页再现了{time} 的页面。预测只使用该时刻之前的地震，但取自现今修订后的目录，其中许多地震当时并不能及时获知。所引检验结果为现今的记录。
  subject:
    first: "{place}发生 Ms {ms} 地震：研究性余震预测"
    overtaken: "{place}发生更大的 Ms {ms} 地震：研究性余震预测"
    aftershock: "{place}发生 Ms {ms} 余震：研究性余震预测"
    raised: "{place} Ms {ms} 地震的余震概率上升"
    felt: "{place}发生 Ms {ms} 地震"
    resized: "{place}地震震级修订为 Ms {ms}（原为 {was}）"
    withdrawn: "{place} Ms {ms} 地震已撤销"
    revised: "{place} Ms {ms} 地震的参数已修订"
  reason:
    felt: "{time}，{place}发生 Ms {ms} 地震。"
    overtaken: "{time}，{place}发生更大的 Ms {ms} 地震。现以它为主震，本预测取代此前的预测。"
    aftershock: "{time}，{place}发生 Ms {ms} 余震。本预测已计入这次余震。"
    raised: "{time} {place} Ms {ms} 地震的序列比预期活跃，余震概率较上一封邮件有所上升。"
  mail_policy: 只有情况发生重大变化时，才会再发邮件。
  latest: 最新预测
