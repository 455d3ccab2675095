"""3MF packages and slicers' projects, each with the value that it must give."""

import json
import zipfile

import numpy as np
import pytest
from test_formats import BLUE, RED, color_at
from test_interface import SQUARE

import rastra

SHEET = (
    "<mesh><vertices>"
    + "".join(f'<vertex x="{x}" y="{y}" z="0"/>' for x, y, _ in SQUARE)
    + '</vertices><triangles><triangle v1="0" v2="1" v3="2"/><triangle v1="0" v2="2" v3="3"/></triangles></mesh>'
)
OBJECT, ITEM = f'<object id="1">{SHEET}</object>', '<item objectid="1"/>'
LINKS = '<Relationships><Relationship Target="/3D/3dmodel.model" Type="http://x/3dmodel"/></Relationships>'


@pytest.fixture
def package(tmp_path):
    def write(resources, build=ITEM, attributes="", parts=None, links=LINKS):
        model = f"<model {attributes}><resources>{resources}</resources><build>{build}</build></model>"
        with zipfile.ZipFile(tmp_path / "a.3mf", "w") as archive:
            for name, content in ({"_rels/.rels": links, "3D/3dmodel.model": model} | (parts or {})).items():
                if content:
                    archive.writestr(name, content)
        return tmp_path / "a.3mf"

    return write


def unlit_color(path, tmp_path, x=16):
    """Through a scene file, which leaves the model as it lies."""
    (tmp_path / "scene.yaml").write_text(f"{{shading: unlit, objects: [{{mesh: {path.name}}}]}}")
    return color_at(tmp_path / "scene.yaml", x=x)


def one_texel(tmp_path, rgba):
    rastra.render(rastra.Mesh.shape("box"), camera=rastra.Camera((0, 0, 5), (0, 0, 9)), size=1, background=rgba).save(
        tmp_path / "texel.png"
    )
    return {"3D/texel.png": (tmp_path / "texel.png").read_bytes()}


def decal(u, style=""):
    return (
        '<basematerials id="5"><base displaycolor="#FF0000"/><base displaycolor="#0000FF"/></basematerials>'
        f'<texture2d id="6" path="/3D/texel.png" {style}/>'
        f'<texture2dgroup id="7" texid="6"><tex2coord u="{u}" v="0.5"/></texture2dgroup>'
        '<multiproperties id="8" pids="5 7"><multi pindices="0 0"/><multi pindices="1 0"/></multiproperties>'
    )


def test_it_has_its_unit_and_names_an_extension_that_is_left_out(package):
    with pytest.warns(rastra.ModelWarning, match="urn:future"):
        scene = rastra.Scene.load(package(OBJECT, attributes='unit="inch" xmlns:x="urn:future" requiredextensions="x"'))
    assert scene.info().unit == "in"


def test_it_opens_without_its_relationships(package):
    assert rastra.Scene.load(package(OBJECT, links=None)).info().triangles == 2


def test_a_sliced_job_says_what_it_is(package):
    with pytest.raises(rastra.FileError, match="sliced job"):
        rastra.Scene.load(package("", "", parts={"Metadata/plate_1.gcode": "G28\n"}))


def test_a_placeholder_for_slices_is_named(package):
    resources = '<slicestack id="4"><slice ztop="1"/></slicestack>' + OBJECT.replace(
        '"1">', '"1" slicestackid="4" meshresolution="lowres">', 1
    )
    with pytest.warns(rastra.ModelWarning, match="slice"):
        rastra.Scene.load(package(resources))


def test_a_decal_shows_each_objects_own_base(package, tmp_path):
    objects = "".join(f'<object id="{i + 1}" pid="8" pindex="{i}">{SHEET}</object>' for i in (0, 1))
    build = "".join(f'<item objectid="{i + 1}" transform="1 0 0 0 1 0 0 0 1 {2 * i - 1} 0 0"/>' for i in (0, 1))
    path = package(decal(0.5) + objects, build, parts=one_texel(tmp_path, "transparent"))
    assert [unlit_color(path, tmp_path, x) for x in (8, 24)] == [RED, BLUE]


@pytest.mark.parametrize(("u", "color"), [(0.5, [0, 255, 0]), (5, RED)])
def test_a_layer_that_is_not_tiled_ends_at_its_edge(package, tmp_path, u, color):
    resources = decal(u, 'tilestyleu="none" tilestylev="none"') + f'<object id="1" pid="8" pindex="0">{SHEET}</object>'
    assert unlit_color(package(resources, parts=one_texel(tmp_path, (0, 1, 0))), tmp_path) == color


def test_the_first_plate_is_drawn_and_another_can_be_chosen(package):
    def plate(number):
        instance = f'<metadata key="object_id" value="1"/><metadata key="instance_id" value="{number - 1}"/>'
        return f'<plate><metadata key="plater_id" value="{number}"/><model_instance>{instance}</model_instance></plate>'

    settings = {"Metadata/model_settings.config": f'<config><object id="1"/>{plate(1)}{plate(2)}</config>'}
    path = package(OBJECT, ITEM + '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 300 0 0"/>', parts=settings)
    with pytest.warns(rastra.ModelWarning, match="plate"):
        assert np.allclose(rastra.Scene.load(path).info().bounds, [[-1, -1, 0], [1, 1, 0]])
    assert np.allclose(rastra.Scene.load(path, scene=1).info().bounds, [[299, -1, 0], [301, 1, 0]])


def filaments(colors, extruder):
    return {
        "Metadata/project_settings.config": json.dumps({"filament_colour": colors}),
        "Metadata/model_settings.config": (
            f'<config><object id="1"><metadata key="extruder" value="{extruder}"/></object></config>'
        ),
    }


def test_a_filament_beyond_the_list_is_named(package):
    with pytest.warns(rastra.ModelWarning, match="filament"):
        rastra.Scene.load(package(OBJECT, parts=filaments(["#FF0000"], 5)))


def test_paint_reaches_the_eighteenth_filament(package, tmp_path):
    painted = OBJECT.replace("<triangle ", '<triangle paint_color="0FC" ')
    assert unlit_color(package(painted, parts=filaments(["#FF0000"] * 17 + ["#0000FF"], 1)), tmp_path) == BLUE
