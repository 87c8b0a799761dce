"""Small sites for tests, drawn in metres around a point of Lambert-93's central meridian, where north is north."""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely
import tomli_w
from shapely import affinity

import geodomino

X, Y = 700_000.0, 6_600_000.0
SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"
needs_shared_data = pytest.mark.skipif(not SHARED_DATA.is_dir(), reason="third-party sample data is absent")

VALVE = {"mass_kg": 35, "area_m2": 0.06, "drag_coefficient": 1.0, "speed_m_s": 50}


def sphere(id="S", x=0, y=0, **values):
    usual = {"kind": "sphere", "diameter_m": 4, "wall_mm": 12, "substance": "air", "burst_barg": 20}
    return {"id": id, "geometry": shapely.Point(x, y)} | usual | values


def bullet(id="B", x=0, y=0, **values):
    usual = {"kind": "horizontal_cylinder", "diameter_m": 3, "length_m": 15, "azimuth_deg": 90, "substance": "propane"}
    return sphere(id, x, y) | usual | values


def block(id, x0, y0, x1, y1, **values):
    return {"id": id, "kind": "building", "height_m": 8, "geometry": shapely.box(x0, y0, x1, y1)} | values


def frame_of(features, at=(X, Y)):
    frame = gpd.GeoDataFrame(features, crs="EPSG:2154")
    return frame.set_geometry([None if g is None else affinity.translate(g, *at) for g in frame.geometry], crs=2154)


def write_layer(path, features, crs="EPSG:2154", at=(X, Y)):
    frame = frame_of(features, at).to_crs(crs)
    if path.suffix == ".geojson":  # written directly, to keep every digit and every odd cell
        path.write_text(json.dumps(json.loads(frame.to_json(na="drop", drop_id=True))), encoding="utf-8")
    else:
        frame.to_file(path)
    return path


def write_study(folder, features, scenarios=(), name="site.geojson", layer_crs="EPSG:2154", at=(X, Y), **keys):
    folder.mkdir(parents=True, exist_ok=True)
    write_layer(folder / name, features, layer_crs, at)
    layers = {"installations": {"path": name} | keys.pop("layer", {})} | keys.pop("layers", {})
    content = {"format": 1, "name": "Test", "layers": layers, "scenario": list(scenarios)} | keys
    (folder / "study.toml").write_text(tomli_w.dumps(content), encoding="utf-8")
    return folder / "study.toml"


def load(folder, features, scenarios=(), **keys):
    return geodomino.load_study(write_study(folder, features, scenarios, **keys))


def refusal(folder, features, scenarios=(), **keys):
    with pytest.raises(geodomino.InputError) as caught:
        load(folder, features, scenarios, **keys)
    return str(caught.value)


def said(notes):
    return "\n".join(map(str, notes))


def throwing(fragment=VALVE, installation="S", **keys):
    return [{"id": "shot", "installation": installation, "fragment": fragment} | keys]


def town(buildings=2000, walls=True, **values):
    """A propane bullet in the middle of a town with a house every 40 m, half of them with brick `walls`."""
    rng, side = np.random.default_rng(0), int(np.ceil(np.sqrt(buildings))) + 1
    plots = [(40 * (i - side // 2), 40 * (j - side // 2)) for i in range(side) for j in range(side)]
    plots = sorted((plot for plot in plots if plot != (0, 0)), key=lambda plot: max(map(abs, plot)))[:buildings]
    houses = []
    for number, (x, y) in enumerate(plots):
        x, y, width, depth, height = x + rng.uniform(-8, 8), y + rng.uniform(-8, 8), *rng.uniform([4, 4, 4], [9, 9, 14])
        wall = {"wall_mm": 250, "material": "brick"} if walls and number % 2 else {}
        houses.append(block(f"H{number}", x - width, y - depth, x + width, y + depth, height_m=height, **wall))
    return [bullet(wall_mm=16, base_m=1, **values), *houses]
