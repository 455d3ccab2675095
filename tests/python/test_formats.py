"""Files as other programs write them, each with the value that it must give."""

import base64
import json
import struct
import warnings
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


@pytest.mark.parametrize(
    ("header", "row"),
    [(",0,1,2", "{i},{x},5.5,-7.25"), ("time_s,x_m,y_m,z_m", "{i}.25,{x},5.5,-7.25")],
)
def test_the_position_is_found_among_other_columns(tmp_path, header, row):
    (tmp_path / "a.csv").write_text("\n".join([header, *(row.format(i=i, x=i / 2) for i in range(9))]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rastra.ModelWarning)  # it may say what it assumed
        assert np.allclose(rastra.Scene.load(tmp_path / "a.csv").info().bounds, [[0, 5.5, -7.25], [4, 5.5, -7.25]])


def test_a_large_float_in_a_pcd_file_is_a_colour_by_its_bits(tmp_path):
    header = "FIELDS x y z rgb\nSIZE 4 4 4 4\nTYPE F F F F\nCOUNT 1 1 1 1\nWIDTH 2\nHEIGHT 1\nPOINTS 2\nDATA ascii\n"
    (value,) = struct.unpack("<f", bytes([0x30, 0x20, 0x80, 0x4A]))
    (tmp_path / "a.pcd").write_text(header + f"0 0 0 {value}\n1 1 1 {value}\n")
    (tmp_path / "a.yaml").write_text("{shading: unlit, point_size: 4, objects: [{mesh: a.pcd}]}")
    assert color_at(tmp_path / "a.yaml") == [0x80, 0x20, 0x30]


def bmp(bits, compression, palette, pixels):
    start = 54 + len(palette)
    header = struct.pack(
        "<I2i2H6I", 40, 3, 1, 1, bits, compression, len(pixels), 0, 0, len(palette) // 4 * (bits < 9), 0
    )
    return b"BM" + struct.pack("<3I", start + len(pixels), 0, start) + header + palette + pixels


@pytest.mark.parametrize(
    ("bits", "compression", "pixels"),
    [(8, 1, [2, 0, 1, 1, 0, 1]), (4, 2, [2, 0x00, 1, 0x10, 0, 1]), (24, 0, BLUE + BLUE + RED + BLACK)],
)
def test_a_bmp_file_may_have_runs_or_an_unused_palette(tmp_path, bits, compression, pixels):
    palette = bytes([*BLUE, 0, *RED, 0])  # blue comes first in these, so they are red and blue
    (tmp_path / "a.bmp").write_bytes(bmp(bits, compression, palette, bytes(pixels)))
    assert rastra.diff(tmp_path / "a.bmp", np.uint8([[RED, RED, BLUE]])).same


def test_a_zip_may_name_a_texture_in_an_old_encoding(tmp_path):
    name = "木目".encode("shift_jis")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.obj", "mtllib a.mtl\nusemtl a\nv -1 -1 0\nv 1 -1 0\nv 0 1 0\nvt 0.1 0.5\nf 1/1 2/1 3/1\n")
        archive.writestr("a.mtl", b"newmtl a\nKd 1 1 1\nmap_Kd " + name + b".bmp\n")
        archive.writestr("NAME.bmp", bmp(24, 0, b"", bytes(BLUE * 3 + BLACK)))
    (tmp_path / "a.zip").write_bytes((tmp_path / "a.zip").read_bytes().replace(b"NAME", name))
    assert color_at(tmp_path / "a.zip", shading="unlit") == RED


def test_a_blended_copy_shows_on_the_opaque_faces_that_it_lies_on():
    unlit = {"extensions": {"KHR_materials_unlit": {}}}
    materials = [
        unlit | {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 1, 1]}},
        unlit | {"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 0.5]}, "alphaMode": "BLEND"},
    ]
    copies = [{"attributes": {"POSITION": 0}, "indices": 1, "material": i} for i in (0, 1)]
    assert color_at(gltf(materials=materials, meshes=[{"primitives": copies}])) == [188, 0, 188]


def test_lines_keep_their_emission():
    glow = {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}, "emissiveFactor": [1, 0, 0]}
    loop = {"attributes": {"POSITION": 0}, "mode": 2, "material": 0}
    frame = rastra.render(gltf(materials=[glow], meshes=[{"primitives": [loop]}]), camera=FLAT, size=32, background=0.0)
    assert frame.color[..., 0].max() > 128 and frame.color[..., 1:3].max() < 64


def test_a_trace_of_anisotropy_changes_nothing(tmp_path):
    def picture(anisotropy):
        (tmp_path / "a.yaml").write_text(
            "{lights: [{direction: [-1, -0.3, 1]}], camera: {position: [0, 0, 4]}, objects: [{mesh: {shape: sphere},"
            f" material: {{diffuse: 0.9, metallic: 1, roughness: 0.9, anisotropy: {anisotropy}}}}}]}}"
        )
        return rastra.render(tmp_path / "a.yaml", size=96).color

    assert picture(0)[..., :3].max() > 64
    assert rastra.diff(picture(0), picture(0.0001), tolerance=1).same
