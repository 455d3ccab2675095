"""Figures, datasets and splats, from Python."""

import pickle
import struct
import subprocess

import numpy as np
import pytest
from test_interface import FLAT, HALVES, SQUARE, flat, shifted

import rastra

GREY = {"colormap": "grey", "legend": False, "shading": "unlit"}


def test_an_object_keeps_its_number_when_another_goes():
    scene = rastra.Scene()
    left, right = (scene.add(rastra.Mesh(SQUARE / 2, HALVES), pose=shifted(x, 0, 0)) for x in (-1, 1))
    assert flat(scene, outputs=("objects",)).objects[16, [8, 16, 24]].tolist() == [left.id, 0, right.id]
    left.remove()
    frame = flat(scene, outputs=("objects", "ids"))
    assert frame.objects[16, [8, 24]].tolist() == [0, right.id]
    assert scene.parts[frame.ids[16, 24, 0]].object == right.id
    assert np.array_equal(flat(pickle.loads(pickle.dumps(scene)), outputs=("objects",)).objects, frame.objects)


def test_faces_take_colours_and_values():
    colored = flat(rastra.Mesh(SQUARE, HALVES, face_colors=[[1.0, 0, 0], [0, 0, 1.0]]), shading="unlit").color
    assert colored[[20, 10], [20, 10], :3].tolist() == [[255, 0, 0], [0, 0, 255]]
    valued = flat(rastra.Mesh(SQUARE, HALVES, face_scalars=[5, np.nan]), range=(0, 5), nan_color="red", **GREY).color
    assert valued[[20, 10], [20, 10], :3].tolist() == [[255, 255, 255], [255, 0, 0]]


def test_one_number_for_each_vertex_is_no_colour():
    with pytest.raises(ValueError, match="scalars="):
        rastra.Mesh(np.zeros((100_000, 3)), colors=np.zeros(100_000))


def test_zoom_wireframe_and_sections():
    square = rastra.Mesh(SQUARE, HALVES)
    assert np.count_nonzero(flat(square, zoom=0.5, outputs=("depth",)).depth) == 64
    assert not flat(square, wireframe=True).color[20, 20, :3].any()
    cut = flat(rastra.Mesh.shape("box"), sections=[((0, 0, 1), 0.25), ((1, 0, 0), 0)], outputs=("depth",)).depth
    assert cut[16, [12, 20]].tolist() == pytest.approx([4.75, 0])


def test_depth_is_saved_in_metric_forms(tmp_path):
    frame = flat(rastra.Mesh(SQUARE, HALVES), outputs=("depth",))
    frame.save(tmp_path / "d.png", "depth", depth_scale=1000)
    frame.save(tmp_path / "d.exr", "depth")

    def decoded(name, form):
        command = ["ffmpeg", "-v", "error", "-i", tmp_path / name, "-f", "rawvideo", "-pix_fmt", form, "-"]
        return subprocess.run(command, check=True, capture_output=True).stdout

    assert np.array_equal(np.frombuffer(decoded("d.png", "gray16le"), "<u2").reshape(32, 32), frame.depth * 1000)
    exr = (tmp_path / "d.exr").read_bytes()
    assert exr.startswith(b"v/1\x01") and frame.depth[16].tobytes() in exr


def las_file(points, intensities):
    header = bytearray(227)
    header[:4], header[24:26] = b"LASF", b"\1\2"
    struct.pack_into("<HIIBHI", header, 94, 227, 227, 0, 0, 20, len(points))
    struct.pack_into("<6d", header, 131, 0.01, 0.01, 0.01, 0, 0, 0)
    rows = [
        struct.pack("<3iH6x", *(100 * point).astype(int), value)
        for point, value in zip(points, intensities, strict=True)
    ]
    return bytes(header) + b"".join(rows)


@pytest.mark.parametrize("extension", ["las", "npy", "csv", "pcd", "ply"])
def test_a_file_is_coloured_by_its_values(extension, tmp_path):
    table = np.column_stack([SQUARE, [10, 20, 30, 60]])
    rows = "".join("{:g} {:g} {:g} {:g}\n".format(*row) for row in table)
    names = ("x", "y", "z", "intensity")
    path = tmp_path / f"cloud.{extension}"
    if extension == "las":
        path.write_bytes(las_file(SQUARE, table[:, 3].astype(int)))
    elif extension == "npy":
        np.save(path, np.rec.fromarrays(table.T, names=names))
    else:
        headers = {
            "csv": " ".join(names),
            "pcd": "FIELDS x y z intensity\nSIZE 4 4 4 4\nTYPE F F F F\nWIDTH 4\nHEIGHT 1\nPOINTS 4\nDATA ascii",
            "ply": "ply\nformat ascii 1.0\nelement vertex 4\n"
            + "".join(f"property float {n}\n" for n in names)
            + "end_header",
        }
        path.write_text(headers[extension] + "\n" + rows)

    scene = rastra.Scene.load(path, scalars="intensity")
    assert "intensity" in scene.info().scalars
    picture = rastra.render(scene, camera=FLAT, size=32, point_size=4, eye_dome=0, **GREY).color
    assert picture[[24, 24, 8, 8], [8, 24, 24, 8], 0].tolist() == pytest.approx([0, 51, 102, 255], abs=1)


def test_splats_come_from_arrays_and_keep_their_alpha():
    splat = rastra.Mesh.from_splats([[0.0625, 0.0625, 0]], [[0.5] * 3], opacities=[0.6], colors=[[0, 1.0, 0]])
    frame = rastra.render(pickle.loads(pickle.dumps(splat)), camera=FLAT, size=32, background="transparent")
    assert frame.color[15, 16].tolist() == [0, 255, 0, 153]
    assert frame.color[0, 0, 3] == 0


def test_a_list_of_one_file_looks_like_the_file():
    gear = "scenes/assets/gear.stl"
    assert np.array_equal(rastra.render([gear], size=64).color, rastra.render(gear, size=64).color)
