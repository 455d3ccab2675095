"""Files as other programs write them, each with the value that it must give."""

import base64
import json
import struct
import zipfile

import numpy as np
import pytest
from test_interface import FLAT, HALVES, SQUARE

import rastra

RED, BLUE, BLACK = [255, 0, 0], [0, 0, 255], [0, 0, 0]


def color_at(what, x=16, y=16, **options):
    return rastra.render(what, camera=FLAT, size=32, background=0.0, **options).color[y, x, :3].tolist()


@pytest.mark.parametrize("name", ["etc1s", "uastc-zstd", "uastc-modes"])
def test_ktx2_has_the_texels_of_the_reference_transcoder(name):
    assert rastra.diff(f"tests/models/{name}.png", f"tests/fuzz/seeds/{name}.ktx2").same


def test_the_later_form_of_meshopt():
    def picture(name):
        return rastra.render(f"tests/models/{name}.glb", size=128, time=0.5, shading="unlit").color.astype(int)

    assert np.mean(abs(picture("tentacle-meshopt-khr") - picture("tentacle-quantized")) > 8) < 0.002
    source = rastra.render(
        b"v 0 0 0 1 0 0\nv 1 0 0 0.2 1 0\nv 0 1 0 0 0.4 0.8\nf 1 2 3\n", size=128, shading="unlit", outputs=("depth",)
    )
    inside = (
        (source.depth > 0) & (np.roll(source.depth, (2, 2), (0, 1)) > 0) & (np.roll(source.depth, (-2, -2), (0, 1)) > 0)
    )
    linear = ((picture("colors-meshopt-khr") / 255 + 0.055) / 1.055) ** 2.4
    assert np.median(abs(linear - source.color / 255)[inside]) < 0.01


def gltf(**keys):
    """A square with one unlit material. Accessors 2 and 3 go from red to green in a second."""
    arrays = [SQUARE.astype("<f4"), HALVES.astype("<u4"), np.float32([0, 1]), np.float32([[1, 0, 0, 1], [0, 1, 0, 1]])]
    forms = [(5126, 4, "VEC3"), (5125, 6, "SCALAR"), (5126, 2, "SCALAR"), (5126, 2, "VEC4")]
    document = {
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": a.nbytes, "uri": "data:;base64," + base64.b64encode(a).decode()} for a in arrays],
        "bufferViews": [{"buffer": i, "byteLength": a.nbytes} for i, a in enumerate(arrays)],
        "accessors": [
            {"bufferView": i, "componentType": c, "count": n, "type": t} for i, (c, n, t) in enumerate(forms)
        ],
        "materials": [
            {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 1, 1]}, "extensions": {"KHR_materials_unlit": {}}}
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "material": 0}]}],
        "nodes": [{"mesh": 0}, {"mesh": 0, "translation": [9, 0, 0]}],
        "scenes": [{"nodes": [0]}, {"nodes": [1], "name": "Aside"}],
    }
    return json.dumps(document | keys).encode()


def test_an_animation_pointer_moves_a_colour():
    pointer = {"KHR_animation_pointer": {"pointer": "/materials/0/pbrMetallicRoughness/baseColorFactor"}}
    clip = {
        "samplers": [{"input": 2, "output": 3}],
        "channels": [{"sampler": 0, "target": {"path": "pointer", "extensions": pointer}}],
    }
    assert color_at(gltf(animations=[clip]), time=0.5) == [188, 188, 0]


def test_a_fault_in_a_clip_that_nobody_plays_is_a_warning():
    clip = {
        "samplers": [{"input": 2, "output": 99}],
        "channels": [{"sampler": 0, "target": {"node": 0, "path": "scale"}}],
    }
    with pytest.warns(rastra.ModelWarning, match="animations"):
        assert color_at(gltf(animations=[clip])) == BLUE


def test_another_scene_can_be_chosen_and_a_later_gltf_is_refused():
    assert color_at(rastra.Scene.load(gltf(), scene="Aside")) == BLACK
    with pytest.raises(rastra.FileError, match=r"2\.1"):
        rastra.Scene.load(gltf(asset={"version": "2.1", "minVersion": "2.1"}))


def three_mf(path, resources, build, attributes=""):
    links = '<Relationships><Relationship Target="/a.model" Type="http://x/3dmodel"/></Relationships>'
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("_rels/.rels", links)
        package.writestr(
            "a.model", f"<model {attributes}><resources>{resources}</resources><build>{build}</build></model>"
        )
    return path


SHEET = (
    "<mesh><vertices>"
    + "".join(f'<vertex x="{x}" y="{y}" z="0"/>' for x, y, _ in SQUARE)
    + '</vertices><triangles><triangle v1="0" v2="1" v3="2"/><triangle v1="0" v2="2" v3="3"/></triangles></mesh>'
)


def test_3mf_has_its_unit_and_names_an_extension_that_is_left_out(tmp_path):
    attributes = 'unit="inch" xmlns:x="urn:future" requiredextensions="x"'
    path = three_mf(tmp_path / "a.3mf", f'<object id="1">{SHEET}</object>', '<item objectid="1"/>', attributes)
    with pytest.warns(rastra.ModelWarning, match="urn:future"):
        assert rastra.Scene.load(path).info().unit == "in"


def test_a_sliced_job_says_what_it_is(tmp_path):
    path = three_mf(tmp_path / "job.gcode.3mf", "", "")
    with zipfile.ZipFile(path, "a") as package:
        package.writestr("Metadata/plate_1.gcode", "G28\n")
    with pytest.raises(rastra.FileError, match="sliced job"):
        rastra.Scene.load(path)


def test_a_member_that_is_not_needed_may_be_packed_in_any_way(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("readme.txt", "words " * 50, zipfile.ZIP_LZMA)
        archive.write("scenes/assets/gear.stl", "gear.stl", zipfile.ZIP_BZIP2)
    assert rastra.Scene.load(tmp_path / "a.zip").info().triangles == 384


def test_a_row_of_numbers_in_a_csv_file_is_not_taken_for_x(tmp_path):
    (tmp_path / "a.csv").write_text(",x,y,z\n" + "".join(f"{i},{i / 2},5.5,-7.25\n" for i in range(9)))
    assert np.allclose(rastra.Scene.load(tmp_path / "a.csv").info().bounds, [[0, 5.5, -7.25], [4, 5.5, -7.25]])


def test_a_tga_file_may_run_from_right_to_left(tmp_path):
    (tmp_path / "a.tga").write_bytes(struct.pack("<3B9x2H2B", 0, 0, 2, 2, 1, 24, 0x30) + bytes(BLUE + RED))
    assert rastra.diff(tmp_path / "a.tga", np.uint8([[BLUE, RED]])).same


def test_a_tiff_file_is_turned_as_it_says(tmp_path):
    tags = {256: 2, 257: 1, 258: 8, 259: 1, 262: 1, 273: 8, 274: 6, 277: 1, 278: 1, 279: 2}
    entries = b"".join(struct.pack("<2H2I", tag, 3, 1, value) for tag, value in tags.items())
    (tmp_path / "a.tif").write_bytes(b"II*\0\12\0\0\0\x10\xf0" + struct.pack("<H", len(tags)) + entries + bytes(4))
    assert rastra.diff(tmp_path / "a.tif", np.uint8([[[0x10] * 3], [[0xF0] * 3]])).same
