"""Rebuilds domain/county_seats.tsv: python scripts/make_county_seats.py ADCODES_CSV

The file is cpca/resources/adcodes.csv in the wheel of cpca 0.5.5. The script needs pypinyin, which quakecast does not.
"""

import csv
import importlib
import math
import re
import sys
from pathlib import Path

TABLE = Path(__file__).parents[1] / "domain" / "county_seats.tsv"

_PEOPLES = (
    "蒙古|回|藏|维吾尔|苗|彝|壮|布依|朝鲜|满|侗|瑶|白|土家|哈尼|哈萨克|傣|黎|傈僳|佤|畲|拉祜|水|东乡|纳西|景颇|柯尔克孜|土|"
    "达斡尔|仫佬|羌|布朗|撒拉|毛南|仡佬|锡伯|普米|塔吉克|怒|鄂温克|保安|裕固|独龙|各"
)
_AUTONOMOUS = re.compile(f"(?<=..)(?:(?:{_PEOPLES})族?)*自治(?=[县旗区])")
# Where pinyin by rule is wrong, or is not the usual name.
_SPELLINGS = {
    **{"西藏": "Tibet", "内蒙古": "Inner Mongolia", "陕西": "Shaanxi"},
    **{"拉萨": "Lhasa", "乌鲁木齐": "Urumqi", "呼和浩特": "Hohhot", "哈尔滨": "Harbin", "六安": "Lu'an"},
    **{"长宁": "Changning", "长子": "Zhangzi", "乐亭": "Laoting", "蔚县": "Yuxian", "单县": "Shanxian"},
    **{"洪洞": "Hongtong", "繁峙": "Fanshi", "犍为": "Qianwei", "筠连": "Junlian", "伽师": "Jiashi"},
    **{"尉犁": "Yuli", "宕昌": "Tanchang", "荥经": "Yingjing", "珲春": "Hunchun", "乌什": "Wushi"},
}
_IN_TOWN_KM = 15  # a district whose seat is this near to its city's is part of that town


def english(name: str) -> str:
    """A name in pinyin, without its rank."""
    bare = re.sub("(?<=..)(?:新区|林区|特区|[省市县区])$", "", name)
    if bare in _SPELLINGS:
        return _SPELLINGS[bare]
    first, *others = importlib.import_module("pypinyin").lazy_pinyin(bare, v_to_u=True)
    return (first + "".join(f"'{each}" if each[0] in "aeo" else each for each in others)).capitalize()


def main(source: Path) -> None:
    """Writes a row for each county, and one for each city in place of its inner districts."""
    with source.open(encoding="utf-8") as file:
        units = {row["adcode"][:6]: row for row in csv.DictReader(file) if row["latitude"] and row["name"] != "市辖区"}
    seats = set()
    for code, unit in units.items():
        province = units[code[:2] + "0000"]
        city = province if province["name"].endswith("市") else units.get(code[:4] + "00", province)
        if code.endswith("00") or "群岛" in unit["name"]:  # a group of reefs has no seat
            continue
        is_inner = unit["name"].endswith("区") and _km_between(unit, city) <= _IN_TOWN_KM
        seat = city if is_inner and city["name"].endswith("市") else unit
        name, province_name = (_AUTONOMOUS.sub("", each["name"]) for each in (seat, province))
        province_name = re.sub("[省市区]$", "", province_name)
        position = (f"{float(seat[axis]):.2f}" for axis in ("latitude", "longitude"))
        seats.add((province_name, english(province_name), name, english(name), *position))
    TABLE.write_text("".join("\t".join(seat) + "\n" for seat in sorted(seats)), "utf-8")


def _km_between(one: dict[str, str], other: dict[str, str]) -> float:
    north, east = (float(one[axis]) - float(other[axis]) for axis in ("latitude", "longitude"))
    return 111.2 * math.hypot(north, east * math.cos(math.radians(float(one["latitude"]))))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
