"""What Assimp passes over in FBX and COLLADA files, and the importer makes good."""

from pathlib import Path

import numpy as np
import pytest
from test_formats import BLACK, color_at

import rastra

SLIDE = Path("tests/models/slide.fbx").read_text()


def fbx(path, objects="", links="", changes=None):
    text = SLIDE.replace("Objects:  {", "Objects:  {\n" + objects).replace(
        "Connections:  {", "Connections:  {\n" + links
    )
    for old, new in (changes or {}).items():
        assert old in text
        text = text.replace(old, new)
    path.write_text(text)
    return path


def test_a_blend_shape_has_its_stored_weight(tmp_path):
    path = fbx(tmp_path / "a.fbx", changes={"DeformPercent: 0": "DeformPercent: 50"})
    assert np.allclose(rastra.Scene.load(path).info().bounds[1], [1, 3.5, 0])


@pytest.mark.parametrize(("inherit_type", "corner"), [(1, [3, 9, 0]), (2, [1, 5, 0])])
def test_a_child_may_not_inherit_its_parents_scale(tmp_path, inherit_type, corner):
    parent = 'Model: 21, "Model::arm", "Null" {\nProperties70: {\nP: "Lcl Scaling", "Lcl Scaling", "", "A",3,3,3\n}\n}'
    own = f'"", "A",0,1,0\nP: "InheritType", "enum", "", "",{inherit_type}'
    path = fbx(tmp_path / "a.fbx", parent, 'C: "OO",21,0', {'"OO",20,0': '"OO",20,21', '"", "A",0,0,0': own})
    assert np.allclose(rastra.Scene.load(path).info().bounds[1], corner)


def material(color_property):
    return f'Material: 70, "Material::paint", "" {{\nProperties70: {{\nP: {color_property}, "", "A",1,0.5,0\n}}\n}}'


def test_white_vertex_colours_and_mayas_own_names_leave_the_materials_colour(tmp_path):
    white = (
        'LayerElementColor: 0 {\nMappingInformationType: "ByPolygonVertex"\nReferenceInformationType: "Direct"\n'
        f"Colors: *12 {{\na: {','.join('1' * 12)}\n}}\n}}\n"
    )
    worn = (
        'LayerElementMaterial: 0 {\nMappingInformationType: "AllSame"\nReferenceInformationType: "IndexToDirect"\n'
        "Materials: *1 {\na: 0\n}\n}\n"
    )

    def picture(color_property, layers):
        listed = "".join(f'LayerElement: {{\nType: "{each.split(":")[0]}"\nTypedIndex: 0\n}}\n' for each in layers)
        changes = {"PolygonVertexIndex:": "".join(layers) + f"Layer: 0 {{\n{listed}}}\nPolygonVertexIndex:"}
        path = fbx(tmp_path / "a.fbx", material(color_property), 'C: "OO",70,20', changes)
        return rastra.render(path, size=32, shading="unlit", background=0.0).color

    plain = picture('"DiffuseColor", "Color"', [worn])
    assert [255, 128, 0, 255] in plain.reshape(-1, 4).tolist()
    assert rastra.diff(plain, picture('"DiffuseColor", "Color"', [worn, white])).same
    assert rastra.diff(plain, picture('"Maya|base_color", "Vector3D"', [worn])).same


def collada(tmp_path, effect, polygon):
    ring = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    points = " ".join(f"{size * x} {size * y} 0" for size in (2, 0.5) for x, y in ring)
    (tmp_path / "a.dae").write_text(
        f"""<COLLADA version="1.4.1"><library_effects><effect id="e"><profile_COMMON><technique sid="t">{effect}
        </technique></profile_COMMON></effect></library_effects>
        <library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
        <library_geometries><geometry id="g"><mesh><source id="p"><float_array id="a" count="24">{points}</float_array>
        <technique_common><accessor source="#a" count="8" stride="3"><param name="X" type="float"/>
        <param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common></source>
        <vertices id="v"><input semantic="POSITION" source="#p"/></vertices><polygons count="1" material="s">
        <input semantic="VERTEX" source="#v" offset="0"/>{polygon}</polygons></mesh></geometry></library_geometries>
        <library_visual_scenes><visual_scene id="w"><node><instance_geometry url="#g"><bind_material><technique_common>
        <instance_material symbol="s" target="#m"/></technique_common></bind_material></instance_geometry></node>
        </visual_scene></library_visual_scenes><scene><instance_visual_scene url="#w"/></scene></COLLADA>"""
    )
    return tmp_path / "a.dae"


def test_a_constant_effect_is_its_emission_and_a_polygon_keeps_its_hole(tmp_path):
    effect = "<constant><emission><color>0.2 0.4 0.6 1</color></emission></constant>"
    path = collada(tmp_path, effect, "<ph><p>0 1 2 3</p><h>7 6 5 4</h></ph>")
    assert [color_at(path, x=x) for x in (4, 16, 27)] == [[51, 102, 153], BLACK, [51, 102, 153]]
