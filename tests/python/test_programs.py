"""GLSL from Python."""

import pickle

import numpy as np
import pytest

import rastra

CORNERS = [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]
HALVES = [[0, 1, 2], [0, 2, 3]]


def middle(what, **options):
    return rastra.render(what, size=9, camera=rastra.Camera((0, 0, 3)), **options).color[4, 4, :3].tolist()


def test_a_fragment_shader_takes_arrays_for_uniforms_and_textures():
    program = rastra.Program(
        fragment="""#version 330
        struct Lamp { float power; };
        uniform Lamp lamps[2]; uniform mat2 twist; uniform sampler3D solid;
        void main() { gl_FragColor = vec4(lamps[1].power, twist[1][0], texelFetch(solid, ivec3(0, 0, 1), 0).r, 1); }""",
        uniforms={"lamps": [{"power": 0}, {"power": 0.2}], "twist": np.array([[0, 0.4], [0, 0]])},
    )
    program.set_uniforms(solid=rastra.Texture(np.array([7, 9], np.uint8).reshape(2, 1, 1, 1)))
    assert middle(program) == middle(pickle.loads(pickle.dumps(program))) == [51, 102, 9]
    assert middle(rastra.Mesh(CORNERS, HALVES), program=program) == [51, 102, 9]
    assert "lamps" in rastra.debug_pixel(program, 4, 4, size=9)


def test_a_mesh_gives_named_attributes_and_patches():
    program = rastra.Program(
        "#version 400\nin vec4 position; in float heat; out float h; void main() { gl_Position = position; h = heat; }",
        "#version 400\nin float t; void main() { gl_FragColor = vec4(t, 0, 1, 0.5); }",
        tess_evaluation="""#version 400
        layout(quads) in; in float h[]; out float t;
        void main() { t = h[3]; gl_Position = vec4(2 * gl_TessCoord.xy - 1, 0, 1); }""",
    )
    material = rastra.Material(program=program, blend=True)
    mesh = rastra.Mesh(CORNERS, patches=[[0, 1, 2, 3]], attributes={"heat": [0, 0, 0, 0.8]}, material=material)
    assert middle(mesh, background=0.0) == [102, 0, 128]


def test_mistakes_are_named():
    with pytest.raises(rastra.ShaderError, match="2: 'b' is not declared"):
        rastra.Program(fragment="\nvoid main() { float a = b; }")
    with pytest.raises(ValueError, match="takes 3 numbers, not 2"):
        rastra.Program(fragment="uniform vec3 a; void main() { gl_FragColor.rgb = a; }", uniforms={"a": (1, 2)})


def test_fog_fades_to_its_colour():
    mesh = rastra.Mesh(CORNERS, HALVES, material=rastra.Material(1.0, unlit=True))
    assert middle(mesh, fog={"color": "red", "end": 5}) == [255, 102, 102]
