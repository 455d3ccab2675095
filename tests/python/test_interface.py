"""What the package draws."""

import gc
import json
import os
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import rastra

GEAR = "scenes/assets/gear.stl"
SQUARE = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], float)
HALVES = np.array([[0, 1, 2], [0, 2, 3]])
FLAT = rastra.Camera((0, 0, 5)).orthographic(4)
EVERYTHING = ("color", "depth", "normals", "ids", "positions", "barycentrics")


def flat(what, **options):
    """The square fills pixels 8 to 23."""
    return rastra.render(what, camera=FLAT, size=32, background=0.0, **options)


def unlit(color=None, texture=None):
    return rastra.Material(color, texture, unlit=True)


def shifted(x, y, z):
    pose = np.eye(4)
    pose[:3, 3] = x, y, z
    return pose


@pytest.mark.parametrize("path", [GEAR, "scenes/assets/hut.obj", "scenes/light-spot.yaml", "tests/models/hinge.dae"])
def test_a_file_has_the_pixels_of_the_command_line(path, tmp_path):
    subprocess.run(
        [os.environ["BUILD"] + "/rastra", "render", path, "--size", "96x64", "-o", tmp_path / "a.png"], check=True
    )
    assert rastra.diff(tmp_path / "a.png", rastra.render(Path(path), size=(96, 64))).same


def test_bytes_are_read_like_their_file():
    assert rastra.diff(rastra.render(Path(GEAR).read_bytes(), size=48), rastra.render(GEAR, size=48)).same


def test_every_plane_has_its_type_and_its_values():
    frame = flat(rastra.Mesh(SQUARE, HALVES, material=unlit("#ff8000")), outputs=EVERYTHING)
    assert (frame.color.dtype, frame.depth.dtype, frame.ids.dtype) == (np.uint8, np.float32, np.uint32)
    assert frame.color[20, 22].tolist() == [255, 128, 0, 255]
    assert np.count_nonzero(frame.depth) == 256 and frame.depth[20, 22] == pytest.approx(5)
    assert frame.normals[20, 22] == pytest.approx([0, 0, 1])
    assert frame.ids[20, 22].tolist() == [1, 1] and frame.ids[9, 9].tolist() == [1, 2]
    assert frame.positions[20, 22] == pytest.approx([0.8125, -0.5625, 0], abs=1e-5)
    assert frame.barycentrics[20, 22] @ SQUARE[:3] == pytest.approx(frame.positions[20, 22], abs=1e-5)
    assert np.shares_memory(np.asarray(frame), frame.color)
    assert frame._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "vertices, faces",
    [
        (SQUARE.tolist(), HALVES.tolist()),
        (np.asfortranarray(SQUARE, ">f8"), HALVES.astype(np.uint8)),
        (SQUARE.astype(np.int16), HALVES.astype(float)),
        (np.repeat(SQUARE.astype(np.float16), 2, axis=1)[:, ::2], HALVES[::-1]),
        (SQUARE, [[0, 1, 2, 3]]),
    ],
)
def test_any_usual_array_is_taken(vertices, faces):
    assert rastra.diff(flat(rastra.Mesh(vertices, faces)), flat(rastra.Mesh(SQUARE, HALVES))).same


@pytest.mark.parametrize("centers, offset", [("whole", 0), ("half", 0.5)])
def test_an_opencv_camera_projects_as_its_formula_says(centers, offset):
    K = np.array([[70, 2, 30.3], [0, 80, 20.6], [0, 0, 1]])
    camera = rastra.Camera.from_opencv(K, shifted(0.1, 0.2, 3), pixel_centers=centers)
    frame = rastra.render(rastra.Mesh(9 * SQUARE, HALVES), camera=camera, size=(64, 48), outputs=EVERYTHING)
    projected = (frame.positions + np.array([0.1, 0.2, 3])) @ K.T
    grid = np.dstack(np.meshgrid(np.arange(64), np.arange(48))) + offset
    assert projected[..., :2] / projected[..., 2:] == pytest.approx(grid, abs=1e-3)
    K[:2, 2] -= offset
    assert np.allclose(frame.camera.K, K) and np.allclose(frame.camera.world_to_camera, shifted(0.1, 0.2, 3))


def test_a_frames_matrices_give_the_same_view():
    first = rastra.render(GEAR, size=(60, 40), outputs=("depth",))
    camera = rastra.Camera.from_opengl(first.camera.projection, first.camera.view)
    assert rastra.render(GEAR, camera=camera, size=(60, 40), outputs=("depth",)).depth == pytest.approx(
        first.depth, rel=1e-5
    )


def test_textures_have_their_first_row_on_top():
    image = np.array([[[255, 0, 0]], [[0, 0, 255]]], np.uint8)
    material = unlit(texture=rastra.Texture(image, filter="nearest"))
    color = flat(rastra.Mesh(SQUARE, HALVES, uvs=(SQUARE[:, :2] + 1) / 2, material=material)).color
    assert color[10, 16, :3].tolist() == [255, 0, 0] and color[22, 16, :3].tolist() == [0, 0, 255]


def test_a_light_follows_the_cosine_law():
    scene = rastra.Scene(lights=[rastra.Light(direction=(0, -np.sqrt(3), -1))])
    scene.add(rastra.Mesh(SQUARE, HALVES), material=rastra.Material(1.0, specular=0.0))
    assert flat(scene, ambient=0.0, linear=False).color[16, 16, 0] == pytest.approx(127.5, abs=1)


def test_objects_have_poses_and_parents_and_keep_what_they_borrow():
    scene = rastra.Scene()
    group = scene.add(pose=shifted(1, 0, 0))
    child = scene.add(rastra.Mesh(SQUARE, HALVES), parent=group, material=unlit(texture=rastra.Texture([[0.0]])))
    child.set_pose(shifted(0, 1, 2))
    gc.collect()
    depth = flat(scene, outputs=("depth",)).depth
    assert depth[:16, 16:] == pytest.approx(3) and np.count_nonzero(depth) == 256
    del scene, group
    gc.collect()
    child.set_mesh(None)


def test_a_mesh_is_updated_in_its_scene():
    mesh = rastra.Mesh(SQUARE, HALVES)
    scene = rastra.Scene(mesh)
    mesh.update(SQUARE / 2)
    assert np.count_nonzero(flat(scene, outputs=("depth",)).depth) == 64


def test_a_mesh_far_from_the_origin_keeps_its_shape():
    far = np.array([5e8 + 0.25, 5e9, 0])
    mesh, camera = rastra.Mesh(SQUARE + far, HALVES), rastra.Camera(far + np.array([0, 0, 5]), far).orthographic(4)
    for side in (16, 8):
        rows, columns = np.nonzero(rastra.render(mesh, camera=camera, size=32, outputs=("depth",)).depth)
        assert (rows.min(), columns.min(), len(rows)) == (16 - side / 2, 16 - side / 2, side**2)
        mesh.update(SQUARE / 2 + far)


def test_a_trimesh_path_is_drawn_as_lines():
    path = SimpleNamespace(vertices=SQUARE[:, :2], entities=[SimpleNamespace(discrete=lambda vertices: vertices)])
    assert rastra.Scene(path).info().lines == 3


def test_a_trimesh_brings_its_colours():
    visual = SimpleNamespace(kind="face", face_colors=np.array([[255, 0, 0, 255], [0, 255, 0, 255]], np.uint8))
    color = flat(SimpleNamespace(vertices=SQUARE, faces=HALVES, visual=visual), shading="unlit").color
    assert color[20, 22, :3].tolist() == [255, 0, 0] and color[9, 9, :3].tolist() == [0, 255, 0]


def test_drawing_over_a_photograph_and_over_a_frame():
    first = flat(
        rastra.Mesh(SQUARE, HALVES, material=unlit("red")), over=np.full((32, 32, 3), 77, np.uint8), outputs=("depth",)
    )
    second = flat(rastra.Mesh(SQUARE + np.array([1, 0, -1]), HALVES, material=unlit("#0000ff")), over=first)
    assert second.color[16, [2, 20, 28], :3].tolist() == [[77] * 3, first.color[16, 20, :3].tolist(), [0, 0, 255]]
    assert first.color[16, 28, 0] == 77


def test_time_plays_an_animation():
    scene = rastra.Scene.load("scenes/animation.yaml")
    start, later, again = (rastra.render(scene, size=48, time=time) for time in (0, 0.4, 0))
    assert rastra.diff(start, again).same and not rastra.diff(start, later).same


def test_many_views_equal_single_ones():
    scene, cameras = rastra.Scene.load(GEAR), [rastra.Camera(azimuth=50 * i) for i in range(5)]
    for camera, frame in zip(cameras, rastra.render_views(scene, cameras, size=40), strict=True):
        assert rastra.diff(frame, rastra.render(scene, camera=camera, size=40)).same
    assert rastra.render_views(scene, []) == []


def test_diff_counts_and_locates():
    a, b = np.zeros((2, 4, 5, 3), np.uint8)
    b[1, 3, 0] = 9
    found = rastra.diff(a, b)
    assert (found.same, found.differing, found.percent, found.worst, found.worst_at) == (False, 1, 5, 9, (3, 1))
    assert rastra.diff(a, b, tolerance=9).same


def run_example(name, monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
    runpy.run_path(f"examples/{name}.py", run_name="__main__")


def test_the_datasets_depth_unprojects_into_the_model(tmp_path, monkeypatch):
    run_example("dataset", monkeypatch, GEAR, tmp_path)
    data, camera = np.load(tmp_path / "007.npz"), json.loads((tmp_path / "007.json").read_text())
    v, u = np.nonzero(data["mask"])
    seen = np.linalg.inv(camera["K"]) @ np.stack([u, v, np.ones_like(u)]) * data["depth"][v, u]
    points = (np.linalg.inv(camera["world_to_camera"]) @ np.vstack([seen, np.ones_like(u)]))[:3]
    bounds = rastra.Scene.load(GEAR).info().bounds
    assert np.array([points.min(1), points.max(1)]) == pytest.approx(bounds, abs=0.03 * np.ptp(bounds))


def test_the_overlay_leaves_the_rest_of_the_photograph(tmp_path, monkeypatch):
    run_example("overlay", monkeypatch, "reference_images/environment.png", GEAR, tmp_path / "out.png")
    assert 2 < rastra.diff("reference_images/environment.png", tmp_path / "out.png").percent < 50


def test_the_manuals_snippets_run(tmp_path, monkeypatch):
    pages = [Path(page).read_text() for page in ("README.md", "docs/python.md")]
    (tmp_path / "scenes").symlink_to(Path("scenes").resolve())
    monkeypatch.chdir(tmp_path)
    for page in pages:
        exec("".join(block.split("```")[0] for block in page.split("```python\n")[1:]), {})
    assert Path("gear.png").stat().st_size > 1000
