"""Mistakes, threads, processes and memory."""

import ctypes
import multiprocessing
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import rastra
from rastra import _structs

TRIANGLE = np.eye(3)
MESH = rastra.Mesh(TRIANGLE, [[0, 1, 2]], material=rastra.Material(texture=rastra.Texture([[0.3, 0.9]])))


def test_the_structs_are_those_of_the_header():
    claims = []
    for name, struct in _structs._types.items():
        if issubclass(struct, ctypes.Structure):
            claims.append(f"sizeof(rastra_{name}) == {ctypes.sizeof(struct)}")
            for field, _ in struct._fields_:
                claims.append(f"offsetof(rastra_{name}, {field}) == {getattr(struct, field).offset}")
                claims.append(f"sizeof(((rastra_{name} *)0)->{field}) == {getattr(struct, field).size}")
    source = "#include <rastra.h>\n" + "".join(f'_Static_assert({claim}, "{claim}");\n' for claim in claims)
    assert len(claims) > 400
    subprocess.run(["cc", "-Iinclude", "-fsyntax-only", "-xc", "-"], input=source.encode(), check=True)


@pytest.mark.parametrize(
    "mistake, kind, message",
    [
        (lambda: rastra.render("absent.obj"), rastra.FileError, "absent.obj"),
        (lambda: rastra.render(b"ply\nformat nonsense"), rastra.FileError, "memory"),
        (lambda: rastra.render(7), TypeError, "cannot be drawn"),
        (lambda: rastra.render(MESH, size=(0, 5)), ValueError, "width"),
        (lambda: rastra.render(MESH, samples=3), ValueError, "samples"),
        (lambda: rastra.render(MESH, outputs=("mask",)), ValueError, "mask"),
        (lambda: rastra.render(MESH, shadow=True), TypeError, "shadows"),
        (lambda: rastra.render(MESH, size=8).depth, AttributeError, "outputs="),
        (lambda: rastra.render(MESH, size=8, over=np.zeros((4, 4))), ValueError, "size"),
        (lambda: rastra.render(MESH, camera=rastra.Camera((0, 0, 0))), ValueError, "camera"),
        (lambda: rastra.Mesh(TRIANGLE, [[0, 1, 3]]), IndexError, "3 vertices"),
        (lambda: rastra.Mesh(TRIANGLE, [[0, 1, -1]]), IndexError, "-1"),
        (lambda: rastra.Mesh(TRIANGLE, [[0, 1, np.nan]]), IndexError, "nan"),
        (lambda: rastra.Mesh(np.zeros((3, 2))), ValueError, "shape"),
        (lambda: rastra.Mesh(TRIANGLE, colors=np.zeros((2, 3))), ValueError, "colors"),
        (lambda: MESH.update(np.zeros((4, 3))), ValueError, "shape"),
        (lambda: MESH.update(TRIANGLE * np.nan), ValueError, "finite"),
        (lambda: rastra.Camera.from_opencv([[9, 0, 0], [0, 9, 0], [4, 4, 1]]), ValueError, "transposed"),
        (lambda: rastra.Material(roughness=2), ValueError, "roughness"),
        (lambda: rastra.Scene().add(parent=rastra.Scene().add()), ValueError, "another scene"),
        (lambda: rastra.diff(np.zeros((2, 2)), np.zeros((3, 3))), rastra.Error, "2"),
    ],
)
def test_a_mistake_raises(mistake, kind, message):
    with pytest.raises(kind, match=message):
        mistake()


def test_what_is_left_out_of_a_file_is_a_warning():
    with pytest.warns(rastra.ModelWarning, match=r"absent\.mtl"):
        rastra.Scene.load(b"mtllib absent.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", name="a.obj")


def picture(mesh=MESH):
    return rastra.render(mesh, size=200).color.tobytes()


def test_threads_render_while_another_changes_the_mesh():
    mesh = rastra.Mesh(TRIANGLE, [[0, 1, 2]])
    shapes = TRIANGLE, TRIANGLE * (1, 2, 3)
    scene, camera = rastra.Scene(mesh), rastra.Camera((4, 4, 4))

    def step(i):
        mesh.update(shapes[i % 2])
        return rastra.render(scene, camera=camera, size=100).color.tobytes()

    expected = {step(0), step(1)}
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(step, range(200))) == expected


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_worker_processes_render(method):
    expected = picture()
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(picture, [MESH] * 4).get(120) == [expected] * 4


class Mallinfo(ctypes.Structure):
    _fields_ = [(name, ctypes.c_size_t) for name in "abcdefghij"]


def bytes_allocated():
    """What malloc has handed out, from its arenas and by mmap."""
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = Mallinfo
    return mallinfo().e + mallinfo().h


def test_nothing_leaks_over_many_renders():
    gear = Path("scenes/assets/gear.stl").read_bytes()

    def work(count):
        for i in range(count):
            material = rastra.Material(texture=rastra.Texture(np.ones((8, 8))))
            rastra.render(gear if i % 50 == 0 else rastra.Mesh(TRIANGLE, [[0, 1, 2]], material=material), size=8)

    work(200)
    before = bytes_allocated()
    work(1500)
    assert bytes_allocated() - before < 32 * 1500
