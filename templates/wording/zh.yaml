# The bulletin's Chinese, in the papers' own terms. en.yaml has the same keys and the same {values}.
html_language: zh-Hans
title: 强震预测简报
edition: 第{n}版
notice: 本简报为研究性预测，不是地震预报或警报。在中国，地震预报只能由政府发布。
credits: >-
  由 quakecast 依据吴荣、刘鼎文、宋良玉、冯德益、王晓青等人的论文生成。内置资料：USGS ComCat；ISC-GEM（CC BY-SA 3.0）；GEM 活动断层（CC BY-SA 4.0）；Natural Earth。除注明外，时刻均为北京时间；预测期按世界时（UTC）划分，即北京时间8时起止。
space: ""
colon: "："
comma: "、"
semicolon: "；"
stop: "。"
then: "，其次为"
none: 无
more: {one: 另有1个, other: "另有{n}个"}
region_suffix: "（{region}）"
months: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
dates:
  full: "{year}年{month}月{day}日"
  year: "{year}"
  from_same_month: "{year}年{month}月{day}日"
  to_same_month: "{day}日"
  span_same_month: "{first}至{last}"
  from_same_year: "{year}年{month}月{day}日"
  to_same_year: "{month}月{day}日"
  span_same_year: "{first}至{last}"
  from_same_none: "{year}年{month}月{day}日"
  to_same_none: "{year}年{month}月{day}日"
  span_same_none: "{first}至{last}"
odds:
  one_in: 约1/{odds}
  one_in_few: 约{tenths}成
  tenths: 约{tenths}成
  tiny: 不足万分之一
  nearly_sure: 九成五以上
  both: "{percent}（{odds}）"
period: {dekad: "{days}天", days: "{days}天", quarter: 三个月, year: 一年, any_dekad: 一旬, window: 预测时段}
methods:
  gain: 概率增益综合预测
  continuous: 连续预报
  logical: 逻辑组合集成预报
  cycle: 轮回模式
  cluster: 地震簇
  risk_areas: 年度危险区
mode: {prospective: 实时, late: 补发, hindcast: 回溯}
verdict:
  alarm: 报有震
  quiet: 报无震
  undecided: 待定
  too_little_data: 资料不足，不作判定（{reason}）。
  alarm_until: 报有震，至{date}
  marks: 圈定{share}的面积
outcome: {hit: 报准, miss: 漏报, false_alarm: 虚报, correct_quiet: 报无震正确, unscored: 不计分, open: 未到期}
skill:
  better than chance: 优于随机
  no better than chance: 不优于随机
  too few earthquakes to tell: 震例太少，无法判断
  like plain smoothing: 优于随机，但不优于历史地震分布图
  untested: 尚未检验
  earlier model: 检验结果来自旧版模型
states:
  {quiet: 平静, alarm: 报有震, undecided: 待定, active: 活跃, gentle: 低梯度, steep: 高梯度,
   no fault: 无断层, undated: 有断层, Q: 第四纪, Q3: 晚更新世, Q4: 全新世}
layers:
  long_term: 长期平均发生率
  smoothed: 平滑地震活动性
  calibration: 按以往偏差校正
  exact: 增益的精确形式
  onset: 新增益逐步生效
  recent: 近期地震
  faults: 活动断层
  deformation: 垂直形变
  episodes: 活跃幕与平静幕
glance:
  chance: 强震发生概率
  headline: "这是{span}，{area}范围内至少发生一次 Ms≥{ms} 地壳地震的概率。"
  usual_same: 接近常年水平，常年为{usual}。
  usual_higher: 高于常年水平，常年为{usual}。
  usual_lower: 低于常年水平，常年为{usual}。
  likeliest: 可能性最大的分区是{zone}：{odds}，常年为{usual}。
  raised: "{zone}高于常年：{odds}，常年为{usual}。"
  large: 同一时段全区发生 Ms≥{ms} 地震的概率：{odds}。
  calibration: "{mode}检验的{dekads}旬中，Ms≥{ms} 的预测概率平均为{mean}，实际发震的旬占{frequency}。"
  no_chance: 本旬没有综合预测。
  changes: "{date}以来的变化"
  alarms: 正在报有震的其他方法
  alarm_area: 其区域的{share}
  alarm_until: 至{date}
  no_alarm: 目前没有方法报有震。
  alarm_meaning: “报有震”只是某一方法的判断，记录下来供评分之用，不是采取行动的依据。综合预测每旬都标出可能性最大的区域，因此它的检验结果针对的是地点，而不是时间。
  data: 资料
  size: Ms≥{ms} 为{odds}
  and: "，"
  other_sizes: 全区其他震级的概率：{sizes}。
  trust: 本预测的检验结果
  where_not_when: 该结论针对发震地点，不针对发震时间。
  alarm_is_claim: “报有震”只是某一方法的判断，供评分之用，不是采取行动的依据。
changes:
  targets: {one: "发生一次强震：{date} Ms {ms}，{place}。", other: "发生{n}次强震，最大为{date} Ms {ms}，{place}。"}
  chance_higher: "{zone}：一旬内 Ms≥{ms} 的概率由{before}升至{now}。"
  chance_lower: "{zone}：一旬内 Ms≥{ms} 的概率由{before}降至{now}。"
  began: "{method}：开始报有震。"
  ended: "{method}：不再报有震。"
  revised: {one: 目录修订改变了1项既往评定。, other: "目录修订改变了{n}项既往评定。"}
  failed: "{method}：未能作出预测。"
  none: 未发生强震，预测没有明显变化。
  converted: 该震级由 {reported} 换算。
  inside: 震中位于此前预测图圈定的范围内。
  outside: 震中位于此前预测图圈定的范围外。
fresh:
  covered: 地震目录完整至北京时间 {time!b}，早于本简报生成时间{age}。
  days: {one: 1天, other: "{n}天"}
  hours: {one: 不足1小时, other: "不足{n}小时"}
  late: 本期预测为补发，只使用了本旬之前的地震。
  hindcast: 本期为回溯预测：事后计算，只使用了本旬之前的地震。
  stale_title: 本简报资料已过时。
  stale: 资料截至{date}，比本简报的生成时间早{n}天。本期的预测时段为{span}，不反映当前情况。
  go_live: 要转为实时运行，请去掉 --offline 执行：
  check_sources: 资料源未能更新；查看原因请执行：
  ended_title: 本期预测时段已经结束。
  ended: 预测时段截至{date}，不反映当前情况。
chances:
  caption: 自{date}起至少发生一次 Ms≥{ms} 地壳地震的概率
  usual: 常年{usual}
  note: “常年”指按长期平均发生率计算的概率。▲表示高出常年四分之一以上，▽表示低于常年五分之一以上；各地周边的概率起伏较大，改以2倍和一半为界。各分区和各地周边只计研究区以内的部分；各分区不覆盖全区。
  of_size: 各分区 Ms≥{ms} 的概率
gain:
  about: 王晓青等的时空概率增益模型：以长期平均发生率乘历史地震活动、近期地震等各层的增益。每层的权重只取决于它以往的预测表现。
  map_alt: 强震预测发生率分布图
  map_scale: 本旬各{degrees}°网格 Ms≥{ms} 地震的发生率，以全区长期平均值的倍数表示
  key_alarm: 可能性最大的{share}面积
  key_clusters: 未结束的地震簇
  key_zones: 分区
  key_events: 近90天 Ms≥{ms} 地震
  no_borders: 图中轮廓为研究区范围，不是国界。
  layers: 各层在本旬的作用
  layers_caption: 各层对期望总数的影响，及其当前状态的增益
  hindsight: （图件绘制于震例之后，增益可能偏高）
continuous:
  about: 吴荣的连续预报指标：根据全球大震之后多久发生本区大震，算出未来三个月发震与不发震的概率之比。
  thresholds: {one: "依据1次相关地震。达到{alarm}报有震", other: "依据{n}次相关地震。达到{alarm}报有震"}
  quiet_below: ，低于{quiet}报无震
  no_source: 上一旬没有新的相关地震，按原文的做法不作判定。
  earlier_alarm: 此前的报有震仍然有效，至{date}。
  narrowed: 按区间交法，时段缩小为{span}。
  months: 最可能的时间
  month: 第{first}至{last}天（{share}）
  zones: 最可能的地点
  zone: "{zone}（{share}）"
  picks_note: 以上是该方法自己的数值，只在报有震时评分。
  picks_month: 在对应了地震的{alarms}次报有震中，所报的两个月有{right}次正确；若始终报最常见的两个月，则有{rival}次正确。
  picks_zone: 所报的分区在{alarms}次中有{right}次正确；若始终报最常见的两个分区，则有{rival}次正确。
  chart_alt: 近几年的连续预报指标及其判别指标、报有震时段和目标地震
  key_alarm: 报有震的判别指标
  key_quiet: 报无震的判别指标
  key_window: 报有震时段
  quiet_note: （不含余震）
  quiet_scope: “报无震”指预计各分区内不发生新的主震；不包括余震，也不包括上一次目标地震后{days}天内的地震。
logical:
  about: 刘鼎文的地震活动盛衰呼应关系：根据前几年全球哪些地区发生过强震，判定本年是否有强震。每个地区为一个预报因子。
  this_year: "{year}年度预测"
  next_year: "{year}年度展望"
  outlook_alarm: 报有震
  outlook_quiet: 目前报无震
  outlook_undecided: 待定
  provisional: 暂定结果，不计分：可能还有因子变为1，方程也将在1月1日重建。
  fired: {one: 判定方程中有1项成立：, other: "判定方程中有{n}项成立："}
  none_fired:
    one: "报有震的条件不成立。仅1个预报因子为1。"
    other: "报有震的条件不成立。有{n}个预报因子为1，但不构成判定方程中的任何一种组合。"
  factor: {one: "{name}，滞后1年", other: "{name}，滞后{n}年"}
  details: 判定方程及预报因子
  fit: 历史拟合率为{gamma}，这并不代表预报效能。任何此类方程都无法拟合的年份：{years}。
  echoes: 各因子在历史年份中的呼应情况，●表示因子取值为1。χ²≥3.84 即通过5%显著性检验；“–”表示样本不足，不能检验（要求 N≥50，且各期望频数≥5）。
cycle:
  about: 宋良玉等从能量释放中提取的隐含周期。对资料作多次删截，分别外推，各自为其峰值和拐点投票。
  chart_alt: 能量曲线及其外推
  key_curve: lg E 及插值结点
  key_ahead: 外推曲线
  key_alarm: 危险时段
  votes: 每{years}年一段，{truncations}次删截的得票；达到{needed}票报有震
  periods: 周期（年）：{periods}。对最强的周期，费希尔检验 p {fisher}；更严格的随机重排检验 p = {surrogate}。
  too_short: "* 资料长度不足以支持该周期，未予采用。"
  no_period: 没有周期通过费希尔检验。
cluster:
  about: 冯德益等的地震簇由时空上相互联系的中等地震组成。若某处发生的主震会与未结束的地震簇相联系，该处即属危险区。
  open: {one: 1个未结束的地震簇, other: "{n}个未结束的地震簇，由大到小"}
  more: {one: 另有1个, other: "另有{n}个"}
  last_closed: 上一个地震簇于{date}以 Ms {ms} 地震结束；当时的震级估计为 {estimates}。
  note: "* 超出原文经验公式的拟合范围。估计只针对震级：地震簇可以持续数十年。"
  last_main_shock: 最近一次发生在地震簇内的主震为{date}的 Ms {ms} 地震。
  record:
    one: "对以往仅有的1次主震，由{what}估计的震级误差为{error}。"
    other: "对以往{n}次主震，由{what}估计的震级均方根误差为{error}；事后选取的最佳固定震级的误差为{constant}。"
  from_duration: "前兆时间 T "
  from_length: "长轴 L "
  from_area: "面积 S "
  cut_off: “≥”表示该簇的起始时间早于所保留的年限，T 只是下限，不用于估计震级。
  map_alt: 地震簇危险区分布图
  map_key: 各危险区，数字为未结束地震簇的编号。
closed:
  title: 本期评定
  target: Ms {ms}，{time}，{place}
  episodes: {one: "{span}报有震", other: "{span}共{n}次报有震"}
  nothing: 没有发生目标地震，也没有到期的报有震。
  revised: {one: 因目录修订而改变的1项评定, other: "因目录修订而改变的{n}项评定，由近及远"}
  none_revised: 目录修订没有改变既往评定。
  caption: "{span}发生的目标地震。"
  no_target: "{span}，没有发生目标地震。"
  area_inside: 在圈定范围内
  area_outside: 在圈定范围外
  time_inside: 在报有震时段内
  time_outside: 未报有震
  false_alarms:
    one: "{span}报有震，到期未发生目标地震，为虚报。"
    other: "{span}共{n}次报有震，到期均未发生目标地震，为虚报。"
record:
  title: 预测效能
  line: "{mode}检验：{targets}次目标地震报准{hits}次，时空占有率{fraction}，R = {r}。"
  about: R 值为有震报准率减去时空占有率，0 相当于随机。只有当随机平移后的地震很少得到同样高的 R 值时（p ≤ {level}，已考虑同时检验多种方法），才判为优于随机。
  prospective: 按时发布的实时预测
  late: 补发的预测
  hindcast: 回溯预测：事后计算，只使用此前的地震
  scored: 评分时段：{first}至{last}
  no_target: 自{first}开始以来，尚未发生目标地震。
  no_live: 暂无。只有实时预测才能最终证明一种方法。
  note: 任何历史地震分布图都优于随机。因此，圈定范围的方法还要与基准比较：基准把同样大小的范围放在历史上最活跃的网格。R 高出基准 R 的部分须超过临界 R，才算优于历史地震分布图。
  molchan: Molchan 图
  molchan_note: 回溯预测的结果。对角线为随机水平，越低越好。数字为面积技能评分，0.5 相当于随机。
  fit: 内符检验与外推检验
  fit_note: 各方法在拟合时段的 R 值，与其后回溯预测的 R 值
  information: 预测图的概率增益
  information_note: 在实际发震处，预测发生率是对照的多少倍；1 为没有增益
  against_uniform: 均匀发生率
  against_plain smoothing: 历史地震分布图
  shocks_first: 首发震
  shocks_all: 全部地震
  number_fits: N 检验（{mode}）：期望{expected}次，实际{observed}次，在95%范围{low}–{high}之内。
  number_off: N 检验（{mode}）：期望{expected}次，实际{observed}次，在95%范围{low}–{high}之外。
  layers: 增益的来源
  layers_note: 每一层在前面各层基础上的增益
  probabilities: 概率的可靠性（按分区和震级）
  reliability_note: 回溯预测的结果。越接近对角线越可靠；圆点越大，预测次数越多。
  brier_note: Brier 技能评分是平方误差减少的比例，0 为没有技能
  scope_whole: 全区
  scope_zones: 分区
  area_line: "{mode}检验：圈定{fraction}的面积，{targets}次目标地震中有{hits}次落在其中，R\u00a0=\u00a0{r}。"
  baseline: 历史地震分布图的 R 值为{r}。
  of_earlier_rule: 该结果按此前的目标地震定义评定。
  earlier_rule: "按此前的目标地震定义，{span}"
  later_years: 以下检验包含本期之后的年份；本期预测没有使用这些年份的资料。
  zones_caption: "{horizon}内的平均预测概率与实际发震频率（{mode}）"
  observed: 实际{share}
  sizes: 预测图对较小和较大地震的效能
  sizes_note: 用其他震级的地震检验同一圈定范围。较小的地震更多，能更早得出结论。
events:
  title: 震情
  caption: {one: "{span}，研究区及邻区发生 Ms≥{ms} 地震1次。", other: "{span}，研究区及邻区发生 Ms≥{ms} 地震{n}次。"}
  largest: 列出其中最大的{n}次。
  outside: 研究区外
  none: "{span}，研究区及邻区没有发生 Ms≥{ms} 地震。"
  depth: 深{km}公里
  converted: 该 Ms 由其下方的原始震级换算。
  may_be_larger: 目前只有体波震级（mb）。该震级会饱和，实际震级可能更大。
provenance:
  title: 来源与校验
  rendered: 生成时间
  source: 资料源 {name}
  time: 北京时间 {time!b}
  covered: 完整至北京时间 {time!b}
  uncovered: 未声明完整时段
  program: 程序
  setup: 设置
  catalog: 目录版本
  ledger: 台账哈希值
  entries: （共{n}条）
  empty: 暂无，尚未发布实时预测
  proof: 请保存此哈希值。此前的任何实时预测一旦被改动，下列校验就会失败：
archive:
  title: 历次简报
  latest: 最新简报
  intro: 简报发布后不再改动。内容不再适用时，另出新版。
  stale: 资料过时
  corrected: 更正版
  editions: 各期简报
  timeline: Ms≥{ms} 地震与逐旬发震概率
  timeline_note: 概率多在地震之后升高，而不是之前。小的起伏来自各旬天数不同。
  all_hindcasts: 图中均为回溯预测：事后计算，只使用此前的地震。
  some_live: 阴影之前为回溯预测：事后计算，只使用此前的地震。
  earthquakes_alt: 目标地震的 M-t 图
  probability_alt: 逐旬发震概率及常年水平
  key_inside: 在圈定范围内
  key_outside: 在圈定范围外
  key_probability: 全区概率
  key_usual: 常年水平
  key_live: 已发布的预测
  scores: 各方法的累计评分
  scores_note: 蓝线为截至当时的有震报准率减去全时段的时空占有率，其终点即该方法的 R 值。黑线为随机水平，虚线为历史地震分布图的 R 值。
  score: "R\u00a0=\u00a0{r}，{targets}次报准{hits}次。"
  score_alt: 每次目标地震后该方法的 R 值
  no_target: 尚无目标地震：{methods}。
unusual:
  title: 高于常年水平
  none: 本旬开始时，各分区的发震概率均未明显高于常年。
  zone: "{zone}：Ms≥{ms} 的概率为{probability}，是常年（{usual}）的{times}倍。"
  places: "周边{km}公里内 Ms≥{ms} 的概率：{places}。"
  place: "{place}{probability}（常年{usual}）"
places:
  caption: "{span}，各地周边{km}公里内至少发生一次地震的概率（本旬开始时的估计），由高到低"
  more: {one: 另有1地, other: "另有{n}地"}
map:
  cell: 本网格发震概率：{probability}
  pointing: 将指针停在网格上可查看其概率。
  key_faults: 活动断层
  key_schematic: 断裂走向示意
  mail_key: 橙线：可能性最大的{share}面积。深色细线：活动断层。圆圈：近90天 Ms≥{ms} 地震。
areas: {dash: —, round: "{place}一带"}
risk_areas:
  about: 每年1月1日依据综合预测圈定，全年不变。检验时只计首发震，不计余震。
  caption: {one: "Ms≥{ms} 危险区1个", other: "Ms≥{ms} 危险区{n}个，按可能性由大到小"}
  map_alt: 年度危险区分布图
  map_key: 数字为危险区编号。
others:
  title: 其他方法
  about: 正在对某一时段报有震或结论有变化的方法已展开，其余折叠；点开可查看依据。
  probability: 该方法给出的发震概率为{odds}。
axes:
  year: 年份
  longitude: 经度
  latitude: 纬度
  index: 预报指标 Ht
  energy: lg E（E 以尔格计）
  under_alarm: 时空占有率
  missed: 漏报率
  forecast: 预测概率
  observed: 实际发震频率
  probability: 发震概率
# The reasons that methods give for having no verdict. In a key # stands for a number, and {0} is the first number.
reasons:
  "the catalogue does not cover the world's great earthquakes up to this time": 地震目录未覆盖截至此时的全球大震
  "no usable related earthquake in the last # days": 最近{0}天内没有可用的相关地震
  "# past targets; it needs #": 以往目标地震仅{0}次，需要{1}次
  "# past years; it needs #": 历史资料仅{0}年，需要{1}年
  "# targets in # years; it needs #": "{1}年内目标地震仅{0}次，需要{2}次"
  "# past earthquakes; a cluster needs #": 以往地震仅{0}次，一个地震簇需要{1}次
  "# past steps; it needs a record of # steps, with # nodes in every truncation and one in its first third":
    历史资料仅{0}段；需要{1}段，且每次删截都有{2}个结点、前三分之一内有1个
  "the past years are all active or all quiet": 历史年份全为有震年或全为无震年
  "no term fits the past years": 没有能拟合历史年份的因子组合
  "no term explains # past years": 没有能解释{0}个历史年份的因子组合
  "no area of # km² fits into #% of the study area": 研究区{1}%的面积不足以容纳{0}平方公里的危险区
columns:
  {zone: 分区, method: 方法, layer: 层, effect: 作用, states: 状态, factor: 预报因子, lag: 滞后, alpha: α, beta: β, gamma: γ, chi: χ²,
   from_year: 起始年, votes: 得票, centre: 地震簇, members: 地震数, duration: T（年）, length: L（km）, area: S（km²）, estimates: 由 T / L / S 估计的 Ms,
   what: 内容, outcome: 评定, forecast: 预测日期, hits: 报准, misses: 漏报, false_alarms: 虚报, alarm_fraction: 时空占有率,
   r: R 值, r_critical: 临界 R, r_baseline: 基准 R, p: p, skill: 结论, trained: 拟合时段, r_fit: 内符 R, r_after: 外推 R,
   against: 对照, targets: 地震数, gain: 增益, interval: 95%区间, first_shocks: 首发震, all_shocks: 全部地震,
   forecast_mean: 预测概率, frequency: 实际, brier: 相对常数的技能, brier_usual: 相对常年的技能,
   time: 发震时刻（UTC）, local_time: 发震时刻（北京时间）, place: 地点, ms: Ms, dekad: 旬, whole_chance: 全区概率, rendered: 生成日期, data: 数据,
   marked: 与预测的关系, expected: 期望次数, risk_area: 危险区, area_km2: 面积（km²）, expected_share: 占期望总数的比例}
