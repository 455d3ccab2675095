"""Random shaders against the C compiler's reading of the same text. Neighbouring pixels take different paths."""

import ctypes
import subprocess

import numpy as np
from random_glsl import FUNCTIONS, write_program

import rastra

SEEDS = range(600)
WIDTH, HEIGHT = 12, 6
MAIN = """out vec4 color;
    void main() {
        int bits = result(int(gl_FragCoord.x), int(gl_FragCoord.y));
        color = vec4(bits & 255, bits >> 8 & 255, bits >> 16, 255) / 255.0;
    }"""


def compile_as_c(programs, folder):
    """One library holds them all, so each gets its seed added to its names."""
    text = "#include <stdbool.h>\nint three = 3;\n"
    names = ["result", "shared_one", *(f"f{number}" for number in range(FUNCTIONS))]
    for seed, program in programs.items():
        text += "".join(f"#undef {name}\n#define {name} {name}_{seed}\n" for name in names) + program + "\n"
    library = folder / "programs.so"
    subprocess.run(["cc", "-fwrapv", "-shared", "-fPIC", "-o", library, "-xc", "-"], input=text, text=True, check=True)
    return ctypes.CDLL(library)


def test_control_flow_gives_what_c_gives(tmp_path):
    programs = {seed: write_program(seed) for seed in SEEDS}
    library = compile_as_c(programs, tmp_path)
    for seed, program in programs.items():
        shader = rastra.Program(fragment=f"#version 330\nuniform int three;\n{program}\n{MAIN}", uniforms={"three": 3})
        drawn = rastra.render(shader, size=(WIDTH, HEIGHT)).color[::-1, :, :3] @ np.array([1, 1 << 8, 1 << 16])
        in_c = library[f"result_{seed}"]
        assert drawn.tolist() == [[in_c(x, y) for x in range(WIDTH)] for y in range(HEIGHT)], program
