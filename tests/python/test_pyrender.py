"""rastra.pyrender, against pyrender's formulas and conventions."""

import numpy as np
import pytest

import rastra.pyrender as pyrender
from rastra.pyrender.camera import DEFAULT_Z_NEAR
from rastra.pyrender.constants import RenderFlags

SQUARE = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], float)
HALVES = np.array([[0, 1, 2], [0, 2, 3]])


def shifted(x, y, z):
    pose = np.eye(4)
    pose[:3, 3] = x, y, z
    return pose


def square(color=(0.5, 0.25, 1.0, 1.0), faces=HALVES, poses=None):
    material = pyrender.MetallicRoughnessMaterial(baseColorFactor=color, metallicFactor=0.0, roughnessFactor=1.0)
    return pyrender.Mesh([pyrender.Primitive(SQUARE, [[0, 0, 1.0]] * 4, indices=faces, material=material, poses=poses)])


def stage(camera=None, **options):
    """The square fills pixels 8 to 23."""
    scene = pyrender.Scene(**options)
    scene.add(camera or pyrender.IntrinsicsCamera(32, 32, 16, 16), pose=shifted(0, 0, 4))
    return scene


def shoot(scene, *arguments):
    return pyrender.OffscreenRenderer(32, 32).render(scene, *arguments)


def test_the_defaults_are_a_white_background_and_no_light():
    scene = stage()
    scene.add(square())
    color, depth = shoot(scene)
    assert color.shape == (32, 32, 3) and color[0, 0].tolist() == [255] * 3 and color[16, 16].tolist() == [0] * 3
    assert depth[8:24, 8:24] == pytest.approx(4) and np.count_nonzero(depth) == 256


def test_ambient_light_has_a_gamma_of_2_2():
    scene = stage(ambient_light=[0.5] * 3, bg_color=[0, 0, 0, 0])
    scene.add(square())
    color, _ = shoot(scene, RenderFlags.RGBA)
    assert color[16, 16] == pytest.approx(255 * np.array([0.25, 0.125, 0.5, 1]) ** (1 / 2.2), abs=1)
    assert color[0, 0].tolist() == [0] * 4


@pytest.mark.parametrize("light", [pyrender.DirectionalLight(intensity=1.0), pyrender.PointLight(intensity=16.0)])
def test_a_light_gives_lambert_and_a_faint_highlight(light):
    scene = stage()
    scene.add(square())
    scene.add(light, pose=shifted(0, 0, 4))
    expected = (0.96 * 0.96 * np.array([0.5, 0.25, 1]) + 0.04 / 4) / np.pi
    assert shoot(scene)[0][16, 16] == pytest.approx(255 * expected ** (1 / 2.2), abs=1.5)


def test_back_faces_are_culled_unless_a_flag_says_not():
    scene = stage()
    scene.add(square(faces=HALVES[:, ::-1]))
    assert not shoot(scene, RenderFlags.DEPTH_ONLY).any()
    assert shoot(scene, RenderFlags.SKIP_CULL_FACES)[1].any()


def test_segments_nodes_and_instances():
    scene = stage()
    parent = pyrender.Node(translation=[0, 1, 0])
    scene.add_node(parent)
    node = scene.add(square(poses=np.stack([shifted(-2, 0, 0), shifted(2, 0, 0)])), parent_node=parent)
    color, depth = shoot(scene, RenderFlags.SEG, {node: (1, 2, 3)})
    assert color[4, [2, 16, 30]].tolist() == [[1, 2, 3], [0, 0, 0], [1, 2, 3]] and not depth[16:].any()
    scene.remove_node(parent)
    assert not shoot(scene)[1].any()


def test_a_new_mesh_with_the_same_faces_is_drawn_as_it_is():
    scene, renderer = stage(), pyrender.OffscreenRenderer(32, 32)
    for size in (1, 0.5, 1.5):
        node = scene.add(pyrender.Mesh([pyrender.Primitive(SQUARE * size, indices=HALVES)]))
        assert np.count_nonzero(renderer.render(scene)[1]) == 256 * size**2
        scene.remove_node(node)


def test_a_subclass_of_camera_gives_its_own_projection():
    class Squeezed(pyrender.Camera):
        def get_projection_matrix(self, width=None, height=None):
            return np.diag([0.25, 0.5, -0.1, 1])

    scene = stage(Squeezed(znear=DEFAULT_Z_NEAR, zfar=100))
    scene.add(square())
    rows, columns = np.nonzero(shoot(scene)[1])
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == (8, 23, 12, 19)


def test_what_is_missing_says_so():
    with pytest.raises(NotImplementedError, match="rastra"):
        pyrender.Viewer(stage())
    with pytest.raises(ValueError, match="camera"):
        shoot(pyrender.Scene())


def test_the_parts_of_a_pose_can_be_changed_in_place():
    node = pyrender.Node()
    node.translation[0] += 1
    assert np.array_equal(node.matrix, shifted(1, 0, 0))


@pytest.mark.parametrize("scale", [[0, 1, 1], [-2, 1, 1]])
def test_a_rotation_keeps_a_scale_of_zero_or_below(scale):
    node = pyrender.Node(scale=scale)
    node.rotation = [0, 0, np.sqrt(0.5), np.sqrt(0.5)]
    assert np.allclose(node.matrix[:3, :3], np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]]) * scale)


def test_a_node_is_found_by_its_new_name_and_takes_its_children_with_it():
    scene = pyrender.Scene()
    parent = scene.add(square(), name="old")
    parent.name = "new"
    child = scene.add(square(), parent_name="new")
    assert parent.children == [child] and not scene.get_nodes(name="old")
    scene.remove_node(parent)
    assert not scene.nodes


def test_a_clear_surface_still_has_its_depth():
    scene, mesh = stage(), square((1.0, 0.0, 0.0, 0.0))
    mesh.primitives[0].material.alphaMode = "BLEND"
    scene.add(mesh)
    color, depth = shoot(scene)
    assert color[16, 16].tolist() == [255] * 3 and depth[16, 16] == pytest.approx(4)


def test_a_script_that_wants_its_own_shaders_is_told_what_to_use():
    with pytest.raises(AttributeError, match="normals"):
        _ = pyrender.OffscreenRenderer(8, 8)._renderer
    with pytest.raises(AttributeError, match="GLSL"):
        _ = pyrender.shader_program
