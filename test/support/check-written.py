"""Compares files that Stillpoint wrote with LAS files of the same points, through other readers.

Each line of the input is JSON: a scan's name, the path of its files less their endings, and the
endings to check. The result has, under "NAME ENDING", what was found or the error that was raised.
"""

import io
import json
import os
import sys

import ezdxf
import laspy
import numpy as np
import pdal
from laspy.copc import Bounds, CopcReader, load_octree_for_query
from osgeo import gdal, ogr

gdal.UseExceptions()

# PDAL reads no file of these point formats, which have wave packets.
WAVE_FORMATS = (4, 5, 9, 10)


def by_pdal(path, **options):
    pipeline = pdal.Pipeline(json.dumps([{"filename": path, **options}]))
    pipeline.execute()
    return np.concatenate(pipeline.arrays)


def checksum(column):
    """Equal for the same values in any order."""
    return int(np.ascontiguousarray(column, dtype=np.float64).view(np.uint64).sum())


def differing_in_pdal(points, source, but=()):
    names = [name for name in source.dtype.names if name not in but]
    return [name for name in names if checksum(points[name]) != checksum(source[name])]


def sorted_records(points):
    """One number for each record, which differs if any byte of it does."""
    size = points.array.dtype.itemsize
    rows = np.zeros((len(points), -(-size // 8) * 8), np.uint8)
    rows[:, :size] = np.frombuffer(points.array.tobytes(), np.uint8).reshape(-1, size)
    hashes = np.zeros(len(points), np.uint64)
    for word in rows.view(np.uint64).T:
        hashes = (hashes ^ (hashes >> np.uint64(29)) ^ word) * np.uint64(0x9E3779B97F4A7C15)
    return np.sort(hashes)


def count_distinct(values):
    return int(np.count_nonzero(np.diff(np.sort(values)))) + (len(values) > 0)


def check_laz(path, source, source_path):
    las = laspy.read(path)
    peer = io.BytesIO()
    source.write(peer, do_compress=True)
    peer_start = int.from_bytes(peer.getvalue()[96:100], "little")
    size = os.path.getsize(path) - las.header.offset_to_point_data
    has_waves = source.point_format.id in WAVE_FORMATS
    # lazrs spoils the wave packets that it compresses from several scanner channels.
    is_peer_whole = not has_waves or (
        laspy.read(io.BytesIO(peer.getvalue())).points.array.tobytes() == source.points.array.tobytes()
    )
    return {
        "sameRecords": las.points.array.tobytes() == source.points.array.tobytes(),
        "sizeRatio": size / (len(peer.getvalue()) - peer_start) if is_peer_whole else 0,
        "differInPdal": [] if has_waves else differing_in_pdal(by_pdal(path), by_pdal(source_path)),
    }


def xyz(points):
    return np.column_stack([points.x, points.y, points.z])


def crowded_nodes(reader, nodes):
    """Nodes with a point outside their cube, or with children and two points in one cell."""
    keys = {(node.key.level, node.key.x, node.key.y, node.key.z) for node in nodes}
    parents = {(level - 1, x >> 1, y >> 1, z >> 1) for level, x, y, z in keys if level}
    faults = [f"{key} is missing" for key in parents - keys]
    for node in (own for own in nodes if own.point_count):
        key = (node.key.level, node.key.x, node.key.y, node.key.z)
        spacing = reader.copc_info.spacing / 2**node.key.level
        cells = (xyz(reader._fetch_and_decompress_points_of_nodes([node])) - node.bounds.mins) / spacing
        if cells.min() < -1e-3 or cells.max() > 128 + 1e-3:
            faults.append(f"{key} has a point outside")
        clear = cells[(np.abs(cells - np.round(cells)) > 1e-3).all(axis=1)].astype(np.int64)
        if key in parents and count_distinct(clear @ [1, 128, 128**2]) < len(clear):
            faults.append(f"{key} has two points in a cell")
    return faults


def check_copc(path, source, _):
    positions = xyz(source)
    with CopcReader.open(path) as reader:
        info, everything = reader.copc_info, reader.query()
        corner = info.center - info.halfsize
        root = Bounds(corner, info.center + info.halfsize)
        nodes = load_octree_for_query(reader.source, info, reader.root_page, root)
        levels = [reader.query(level=level) for level in range(max(n.key.level for n in nodes) + 1)]
        # laspy rounds the faces of a box to the grid.
        faces = np.quantile(positions, [0.3, 0.7], axis=0, method="nearest")
        cells = lambda points: count_distinct(np.floor((points - corner) / info.spacing) @ [1, 128, 128**2])
        is_same_format = source.point_format.id == everything.point_format.id
        names = set(source.point_format.dimension_names) & set(everything.point_format.dimension_names)
        times = np.asarray(everything.gps_time)
        found = {
            "pointFormat": everything.point_format.id,
            "sameRecords": bool((sorted_records(everything) == sorted_records(source.points)).all())
            if is_same_format
            else all(checksum(everything[name]) == checksum(source[name]) for name in names),
            "levels": [len(own) for own in levels],
            "inBox": len(reader.query(Bounds(*faces))),
            "expectedInBox": int(((positions >= faces[0]) & (positions <= faces[1])).all(1).sum()),
            "faults": crowded_nodes(reader, nodes),
            "rootCover": cells(xyz(levels[0])) / cells(positions),
            "statesTimes": [info.gps_min, info.gps_max] == [np.nanmin(times), np.nanmax(times)],
        }
    found["readAsLaz"] = len(laspy.read(path).points)
    points = by_pdal(path, type="readers.copc")
    found["pdalPoints"] = len(points)
    found["pdalOffset"] = float(np.abs(np.sort(points["X"]) - np.sort(positions[:, 0])).max())
    return found


def check_e57(path, source, _):
    points = by_pdal(path)
    offsets = [np.abs(np.sort(points[own]) - np.sort(source[own.lower()])).max() for own in "XYZ"]

    # PDAL reads a negative intensity as 0.
    names = source.point_format.dimension_names
    is_negative = "original_intensity" in names and np.min(source["original_intensity"]) < 0

    def likeness(name):
        """Readers scale colour and intensity, so these are compared as shares of their greatest."""
        if name not in points.dtype.names or not np.ptp(source[name.lower()]):
            return None
        a, b = (np.sort(np.asarray(own, float)) for own in (points[name], source[name.lower()]))
        return float(np.abs((a - a[0]) / (np.ptp(a) or 1) - (b - b[0]) / np.ptp(b)).max())

    return {
        "points": len(points),
        "offset": float(max(offsets) / max(source.header.scales)),
        "red": likeness("Red"),
        "intensity": None if is_negative else likeness("Intensity"),
    }


def check_raster(path, source, _):
    """Of the surface `top`."""
    raster = gdal.Open(path)
    band = raster.GetRasterBand(1)
    heights = band.ReadAsArray()
    west, east_step, _, north, _, south_step = raster.GetGeoTransform()
    is_measured = ~np.isin(source.classification, (7, 18)) & (np.asarray(source.withheld) == 0)
    x, y, z = xyz(source)[is_measured].T
    rows = round(north / -south_step) - 1 - np.floor(y / -south_step).astype(int)
    columns = np.floor(x / east_step).astype(int) - round(west / east_step)
    expected = np.full(heights.shape, band.GetNoDataValue())
    expected[rows, columns] = -np.inf
    np.maximum.at(expected, (rows, columns), z)
    return {"wrongCells": int((heights != expected.astype(np.float32)).sum())}


def summary_of(lines):
    return {
        "lines": len(lines),
        "vertices": sum(len(line) for line in lines),
        "sums": np.sum([np.sum(line, axis=0) for line in lines] or [[0, 0, 0]], axis=0).tolist(),
    }


def check_lines(path, *_):
    file = ogr.Open(path)
    return summary_of([feature.GetGeometryRef().GetPoints() for feature in file.GetLayer()])


def check_dxf(path, *_):
    drawing = ezdxf.readfile(path)
    lines = []
    for line in drawing.modelspace().query("POLYLINE"):
        vertices = [(own.x, own.y, line.dxf.elevation.z) for own in line.points()]
        lines.append(vertices + vertices[:1] if line.is_closed else vertices)
    audit = drawing.audit()
    return {**summary_of(lines), "faults": [own.message for own in audit.errors + audit.fixes]}


CHECKS = {
    "laz": check_laz,
    "copc.laz": check_copc,
    "e57": check_e57,
    "tif": check_raster,
    "geojson": check_lines,
    "shp": check_lines,
    "dxf": check_dxf,
}

found = {}
for request in sys.stdin:
    name, stem, endings = json.loads(request)
    las = laspy.read(f"{stem}.las")
    for ending in endings:
        try:
            found[f"{name} {ending}"] = CHECKS[ending](f"{stem}.{ending}", las, f"{stem}.las")
        except Exception as error:
            found[f"{name} {ending}"] = {"error": f"{type(error).__name__}: {error}"}
print(json.dumps(found))
