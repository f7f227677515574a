"""The field list as the waypoints of a GPX 1.1 file."""

from __future__ import annotations

from ...geopackage.tables import PRODUCT
from ...request import Format, Request
from ..field_list import waypoints
from .kml import xml_text


def _write(request: Request, path: str) -> None:
    with open(path, "w", encoding="utf-8", newline="\n") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        file.write(
            f'<gpx version="1.1" creator="{PRODUCT}" xmlns="http://www.topografix.com/GPX/1/1">\n'
        )
        file.writelines(
            f'<wpt lat="{point.latitude:.6f}" lon="{point.longitude:.6f}">'
            f"<name>{xml_text(point.name)}</name><desc>{xml_text(point.description)}</desc></wpt>\n"
            for point in waypoints(request)
        )
        file.write("</gpx>\n")


GPX = Format("GPX field list", _write)
