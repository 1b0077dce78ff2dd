# The phrases that only the mails use.
mail:
  subject: 研究性强震预测：{area}，{span}
  stale_prefix: 【资料过时】
  ended_prefix: 【预测期已过】
  correction_prefix: 【更正】
  repeat_prefix: 【可能重复】
  automatic_prefix: 【自动测定】
  full: 完整简报
  map_key: 颜色越深，可能性越大。橙线：可能性最大的{share}面积。虚线：未结束的地震簇。圆圈：近期地震。
  index_key: 蓝线：指标。橙线：报有震的判别指标。灰色：报有震时段。三角：目标地震，实心为报准。
  fault_subject: quakecast 故障：{faults}
  cleared_subject: quakecast 已恢复：{faults}
  opened: "北京时间 {time!b} 发现故障。消除后将再次通知。"
  cleared: "北京时间 {time!b} 已消除。"
  warning_subject: quakecast 提醒：{faults}
  passed_subject: quakecast 曾短暂中断：{faults}
  others_stand: （尚未消除：{faults}）
  warned: "北京时间 {time!b} 有新的提醒。预测和邮件照常。"
  passed: 以下问题在无法给您发信期间出现，现已消除。
  standing: 以下问题尚未消除。
  all_well: 目前一切正常。
  and: 、
  error_name: "{title}"
  error_line: "{title}（{name}）。程序原文：{message}"
  errors:
    source: {title: 资料源无法使用, cure: 处理：程序会自动重试。若持续不通，请执行 `quakecast doctor` 检查网络和代理。}
    sweep: {title: 历史地震的修订未能获取, cure: 处理：新地震不受影响。原因见日志。}
    stale: {title: 资料过时, cure: 处理：恢复资料源，或导入较新的目录，随后会自动补发预测。}
    store: {title: 数据文件夹无法使用, cure: 处理：排除之前不会发出预测和震后邮件。请清理磁盘，或检查文件夹的属主和权限。}
    disk: {title: 磁盘将满, cure: 处理：请清理磁盘，或把数据文件夹移到更大的磁盘。}
    clock: {title: 服务器时钟不准, cure: 处理：请校时，例如执行 `timedatectl set-ntp true`。}
    delivery: {title: 邮件未能发出, cure: 处理：程序会自动重试。若屡被限流，请调低 email.max_per_minute；其他原因请执行 `quakecast mail-test` 排查。}
    recipient: {title: 收件地址被拒收, cure: 处理：请在设置中更正或删除该地址。其他读者不受影响。}
    held: {title: 可疑的地震报告已暂扣, cure: 处理：尚未告知读者。属实则把其编号加入 catalog.accept，有误则加入 catalog.reject。}
    skipped: {title: 有地震记录无法读取, cure: 处理：可能漏掉较大地震。请到资料源核对，属实则手工导入。}
    dropped: {title: 放入的目录文件有疑点, cure: 处理：请核对文件，有误则撤回这次导入。}
    step: {title: 某一步骤出错, cure: 处理：其余步骤照常，程序会自动重试。详情见日志。}
  notice_footer: 详情请执行 `quakecast status`，排查请执行 `quakecast doctor`。数据文件夹为 {folder}。
  test_subject: quakecast 测试邮件
  test_body: 邮件设置正常。本邮件不是预测。
