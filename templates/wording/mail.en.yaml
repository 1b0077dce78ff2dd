# The phrases that only the mails use.
mail:
  subject: "Research earthquake forecast: {area}, {span}"
  stale_prefix: "[Stale] "
  ended_prefix: "[Window ended] "
  correction_prefix: "[Correction] "
  repeat_prefix: "[May repeat] "
  automatic_prefix: "[Automatic] "
  full: The full bulletin
  map_key: >-
    Darker is more probable. Orange: the most probable {share} of the area. Dashed: open clusters. Circles: recent
    earthquakes.
  index_key: "Blue: the index. Orange: its alarm threshold. Grey bands: alarms. Triangles: targets, filled if hit."
  fault_subject: "quakecast error: {faults}"
  cleared_subject: "quakecast cleared: {faults}"
  opened: "New at {time} UTC. You will hear again when it clears."
  cleared: "Cleared at {time} UTC."
  warning_subject: "quakecast warning: {faults}"
  passed_subject: "quakecast was interrupted: {faults}"
  others_stand: " (still standing: {faults})"
  warned: "New warning at {time} UTC. Forecasts and mail go on."
  passed: "These began and ended while no mail could reach you."
  standing: "These still stand."
  all_well: Nothing stands now.
  and: ", "
  error_name: "{name}"
  error_line: "{title} ({name}): {message}"
  errors:
    source:
      title: A source is failing
      cure: It is tried again by itself. If this lasts, check the network and the proxy with `quakecast doctor`.
    sweep: {title: Old revisions are behind, cure: New earthquakes are not affected. The log has the cause.}
    stale: {title: The data is stale, cure: "Mend the source, or import a newer catalogue. Forecasts then follow."}
    store:
      title: The data folder cannot be used
      cure: No forecast or news goes out until this is cured. Free some disk space, or check the folder's owner.
    disk: {title: The disk is nearly full, cure: "Free some space, or move the data folder to a larger disk."}
    clock: {title: The clock is wrong, cure: "Set it, for example with `timedatectl set-ntp true`."}
    delivery: {title: Mail is waiting, cure: "It is tried again by itself. If this lasts, run `quakecast mail-test`."}
    recipient: {title: An address is refused, cure: "Other readers are not affected."}
    held: {title: A doubtful report is held, cure: Readers have not been told of it.}
    skipped: {title: A row could not be read, cure: Look the earthquake up at its source.}
    dropped: {title: A dropped file needs a look, cure: "If the file is wrong, withdraw its import."}
    step: {title: A step has failed, cure: The other steps go on. It is tried again by itself; the log has more.}
  notice_footer: "`quakecast status` has more, and `quakecast doctor` suggests a cure. The data folder is {folder}."
  test_subject: quakecast test mail
  test_body: The mail settings work. This is not a forecast.
