"""The words that catalogues use for columns and for kinds of event."""

import re

from ....domain.reports import EARTHQUAKE

# For each field, its headers without case, spaces, punctuation or units. Where a table has several, the
# earliest here is used.
_HEADERS = {
    "time": "time origintime datetime eventtime otime oritime timestamp timestring dateandtime "
    "发震时刻 发震时间 时间 时刻 地震时间 日期时间 發震時刻 發震時間 時間 地震時間 发震时 震时 时分秒",
    "date": "date origindate eventdate 发震日期 日期 發震日期 地震日期 年月日",
    "year": "year yr yyyy decimalyear decyear decyr 年 年份",
    "month": "month mon mo 月 月份",
    "day": "day dy dd 日",
    "hour": "hour hr hh 时 小时 時",
    "minute": "minute min mi mn 分 分钟",
    "second": "second sec seconds ss sc 秒",
    "latitude": "latitude lat epilat evla lattitude 纬度 震中纬度 北纬 緯度 北緯 南纬 震源纬度 纬 緯",
    "longitude": "longitude lon long lng epilon evlo longtitude 经度 震中经度 东经 經度 東經 西经 震源经度 经 經",
    "depth_km": "depth dep deep focaldepth focdepth epidepth evdp 深度 震源深度 震源深 震深 深",
    "magnitude": "magnitude mag m 震级 震级值 震級 規模 芮氏規模 地震規模 地震震级 震级大小 级 級",
    "magnitude_type": "magtype magnitudetype mtype 震级类型 震级标度",
    "place": "place eventlocationname location locationname locname locationc region flynnregion regionname "
    "参考位置 震中位置 参考地名 参考地点 地点 地名 位置 地點 震央位置 震中地名 发震地点 震中",
    "event_type": "eventtype evtype eqtype type 事件类型 地震类型",
    "source_id": "eventid evid unid unieventid cataid newdid sourceid id 事件id 事件编号",
    "aliases": "ids aliases",
    "updated": "updated lastupdate gmtupdate 更新时间",
    "status": "status",
}
HEADERS = {name: headers.split() for name, headers in _HEADERS.items()}

# A magnitude column may be headed by its scale alone.
_SCALE_NAMES = ["Ms", "Ms7", "Mw", "Mww", "Mwc", "Mwb", "Mwr", "Mwp", "ML", "MLv", "mb", "Md"]
SCALES = {scale.lower(): scale for scale in _SCALE_NAMES}
SCALES |= {f"{word}震级": scale for word, scale in SCALES.items()}
SCALES |= {"面波震级": "Ms", "矩震级": "Mw", "近震震级": "ML", "地方震级": "ML", "体波震级": "mb"}

# The two-letter codes are the ISC's and EMSC's: known, suspected, felt or damaging, then the kind.
_EVENT_TYPES = {
    EARTHQUAKE: "ke,se,fe,de,eq,quake,earthquakes,natural,natural earthquake,tectonic,mainshock,main shock,"
    "foreshock,aftershock,天然地震,地震,天然,构造地震,主震,前震,余震",
    "": "not reported,unknown,null,none,nan,na,n/a,uk,ue,ku,su,-,--,未知,不明",
    "nuclear explosion": "kn,sn,核爆,核爆炸,核试验",
    "mining explosion": "km,sm",
    "chemical explosion": "kh,sh",
    "experimental explosion": "kx,sx",
    "explosion": "爆破,爆炸,疑爆,疑似爆破",
    "rock burst": "kr,sr,矿震",
    "induced or triggered event": "ki,si,诱发地震",
    "collapse": "塌陷,疑似塌陷",
    "landslide": "ls,滑坡",
    "anthropogenic event": "非天然地震,非天然",
}
_EVENT_TYPE_BY_WORD = {word: kind for kind, words in _EVENT_TYPES.items() for word in words.split(",")}
_OTHER_KINDS = re.compile(
    "explosion|blast|quarry|nuclear|collapse|eruption|induced|not existing|other event|ice quake|rock ?burst|slide|"
    "avalanche|sonic|crash|meteor|thunder|acoustic|non.?earthquake|爆|塌|矿震|非天然"
)
# CENC has no column of types. It writes 陕西榆林市府谷县(塌陷), with brackets of either width.
_MARK_IN_PLACE = re.compile(r"[(（][^()（）]*?(?P<word>核爆|核试验|爆破|爆炸|疑爆|塌陷|矿震|滑坡|非天然)")


def event_type(cell: str) -> str:
    """A kind of event in QuakeML's words where they are known, else as written, in lower case."""
    words = " ".join(cell.lower().replace("_", " ").split())
    return _EVENT_TYPE_BY_WORD.get(words, words)


def event_type_in_place(place: str) -> str:
    """The kind of event that a mark in a place name gives, or nothing. Marks such as (有感), felt, give none."""
    mark = _MARK_IN_PLACE.search(place)
    return event_type(mark["word"]) if mark else ""


def is_known_event_type(cell: str) -> bool:
    """Whether the cell names an earthquake, or something else that catalogues are known to list."""
    kind = event_type(cell)
    return bool(kind) and (kind in _EVENT_TYPES or bool(_OTHER_KINDS.search(kind)))
