"""One made-up catalogue, written in every format that the readers take."""

import csv
import io
import json
from dataclasses import dataclass
from datetime import datetime, timedelta
from xml.sax.saxutils import escape

import openpyxl
import xlwt

from quakecast.catalog.formats import ReadOptions, read_bytes


@dataclass(frozen=True)
class Quake:
    time: datetime  # UTC
    latitude: float
    longitude: float
    depth_km: float
    magnitude: float
    place: str = "Somewhere"

    @property
    def beijing(self):
        return self.time + timedelta(hours=8)

    @property
    def values(self):
        return self.time, self.latitude, self.longitude, self.depth_km, self.magnitude


QUAKES = [
    Quake(datetime(2011, 3, 25, 17, 4, 9), 31.25, 103.5, 14.0, 6.4, "North Ridge, Upland"),
    Quake(datetime(1987, 7, 2, 0, 0, 0), -5.9, -118.54, 233.0, 5.0, "Far Trench"),
    Quake(datetime(1604, 12, 29, 23, 59, 59), 0.07, 9.01, 8.0, 7.5, "Old Harbour"),
]


def read(content, **options):
    return read_bytes(content.encode() if isinstance(content, str) else content, "sample", ReadOptions(**options))


def values_in(reading):
    columns = ["time", "latitude", "longitude", "depth_km", "magnitude"]
    return list(reading.reports[columns].itertuples(index=False, name=None))


def delimited(rows, delimiter=",", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end, quoting=quoting).writerows(rows)
    return text.getvalue()


def comcat_rows(quakes):
    header = "time,latitude,longitude,depth,mag,magType,nst,net,id,updated,place,type,status,magSource"
    stamp = "2024-02-20T10:00:00.000Z"
    return [header.split(",")] + [
        [
            *(f"{quake.time.isoformat()}.000Z", *quake.values[1:], "mww", "", "xx", f"xx{number}"),
            *(stamp, quake.place, "earthquake", "reviewed", "xx"),
        ]
        for number, quake in enumerate(quakes)
    ]


def cenc_rows(quakes):
    header = ["序号", "发震日期（北京时间）", "经度(°)", "纬度(°)", "震源深度(Km)", "震级(M)", "震中位置", "事件类型"]
    return [header] + [
        [number, str(q.beijing), q.longitude, q.latitude, q.depth_km, q.magnitude, q.place, "天然地震"]
        for number, q in enumerate(quakes, 1)
    ]


def plain_rows(quakes):
    header = ["Ms", "Place", "Date", "Time (UTC)", "Long", "Lat", "Depth (km)"]
    return [header] + [
        [q.magnitude, q.place, str(q.time.date()), str(q.time.time()), q.longitude, q.latitude, q.depth_km]
        for q in quakes
    ]


def feature(quake, source_id="xx0", **properties):
    milliseconds = (quake.time - datetime(1970, 1, 1)) // timedelta(milliseconds=1)
    stated = {"mag": quake.magnitude, "place": quake.place, "time": milliseconds, "updated": 1708423200000}
    return {
        "type": "Feature",
        "id": source_id,
        "properties": stated | properties,
        "geometry": {"type": "Point", "coordinates": [quake.longitude, quake.latitude, quake.depth_km]},
    }


def collection(features):
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)


def fdsn_text(quakes):
    header = (
        "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|"
        "MagType|Magnitude|MagAuthor|EventLocationName\n"
    )
    return header + "".join(
        f"{number}|{q.time.isoformat()}|{q.latitude}|{q.longitude}|{q.depth_km}|||||mb|{q.magnitude}||{q.place}\n"
        for number, q in enumerate(quakes, 1)
    )


def isc_gem(quakes):
    header = "# A title, with a comma\n#\n#   date  ,  lat ,  lon , smajax, sminax, q , depth , q , mw , eventid\n"
    return header + "".join(
        f" {q.time}.00 , {q.latitude:8} , {q.longitude:8} ,  ,  , B , {q.depth_km:6} , C , {q.magnitude} , {number}\n"
        for number, q in enumerate(quakes, 700)
    )


def eqt(quakes):
    return "".join(
        f"{q.beijing.year:5}{q.beijing:%m%d%H%M%S}{q.latitude:6.2f}{q.longitude:7.2f}"
        f"{q.magnitude:4.2f}{q.depth_km:3.0f}000 {q.place}\n"
        for q in quakes
    )


def quakeml_event(quake, public_id="smi:example/event/1", extra=""):
    return f"""<event publicID="{public_id}">{extra}
      <description><text>{escape(quake.place)}</text></description>
      <origin publicID="smi:example/origin/last">
        <time><value>{quake.time.isoformat()}Z</value></time>
        <latitude><value>{quake.latitude}</value></latitude>
        <longitude><value>{quake.longitude}</value></longitude>
        <depth><value>{quake.depth_km * 1000}</value></depth>
      </origin>
      <magnitude publicID="smi:example/magnitude/last">
        <mag><value>{quake.magnitude}</value></mag><type>Mw</type>
      </magnitude>
    </event>"""


def quakeml(events):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" '
        f'xmlns="http://quakeml.org/xmlns/bed/1.2"><eventParameters>{"".join(events)}</eventParameters></q:quakeml>'
    )


def spreadsheet_xml(rows):
    namespace = "urn:schemas-microsoft-com:office:spreadsheet"
    cells = ("".join(f"<Cell><Data>{escape(str(cell))}</Data></Cell>" for cell in row) for row in rows)
    table = "\n".join(f"<Row>{row}</Row>" for row in cells)
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{namespace}" xmlns:ss="{namespace}">'
        f"<Worksheet><Table>{table}</Table></Worksheet></Workbook>"
    )


def xlsx(*sheets):
    book = openpyxl.Workbook(write_only=True)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return saved(book)


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(line, column, cell)
    return saved(book)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


TABLES = {"comcat": comcat_rows, "cenc": cenc_rows, "plain": plain_rows}
TEXT_FORMATS = {
    "comcat": lambda quakes: delimited(comcat_rows(quakes)),
    "cenc": lambda quakes: delimited(cenc_rows(quakes)),
    "plain": lambda quakes: delimited(plain_rows(quakes)),
    "geojson": lambda quakes: collection([feature(quake) for quake in quakes]),
    "fdsn": fdsn_text,
    "isc-gem": isc_gem,
    "eqt": eqt,
    "quakeml": lambda quakes: quakeml(map(quakeml_event, quakes)),
    "spreadsheet-xml": lambda quakes: spreadsheet_xml(cenc_rows(quakes)),
}
WORKBOOK_FORMATS = {"xlsx": lambda quakes: xlsx(cenc_rows(quakes)), "xls": lambda quakes: xls(cenc_rows(quakes))}
