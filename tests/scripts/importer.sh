# Formats that go through rastra-import, and what happens when it goes wrong.

fake_importer() {
    printf '#!/bin/sh\n%s\n' "$1" > fake
    chmod +x fake
    export RASTRA_IMPORTER=$PWD/fake
}

start_3mf() {
    mkdir -p _rels 3D
    echo '<Relationships><Relationship Target="/3D/main.model" Type="http://x/3dmodel"/></Relationships>' > _rels/.rels
}

test_a_crash_a_hang_or_nonsense_is_an_ordinary_error() {
    fake_importer 'kill -SEGV $$'
    fails_with 1 'hinge.dae: the importer crashed' rastra render "$project/tests/models/hinge.dae"
    fake_importer 'exec sleep 60'
    fails_with 1 "'import_seconds' is 1" rastra render "$project/tests/models/hinge.dae" --limit import_seconds=1
    fake_importer 'printf "\6\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"'
    fails_with 1 'makes no sense' rastra render "$project/tests/models/hinge.dae"
    rm fake
    fails_with 1 'libassimp-dev' rastra render "$project/tests/models/hinge.dae"
    fails_with 1 KHR_draco_mesh_compression rastra render "$project/tests/models/tentacle-draco.glb"
    [ -z "$(files_here)" ]
}

test_the_root_confines_the_importer() {
    mkdir models
    printf 'newmtl a\nKd 1 0 0\n' > outside.bin
    echo '{"asset": {"version": "1.0"}, "buffers": {"b": {"uri": "../outside.bin", "byteLength": 18}},
        "bufferViews": {"v": {"buffer": "b", "byteLength": 12}},
        "accessors": {"a": {"bufferView": "v", "componentType": 5126, "count": 1, "type": "VEC3"}},
        "meshes": {"m": {"primitives": [{"mode": 0, "attributes": {"POSITION": "a"}}]}},
        "nodes": {"n": {"meshes": ["m"]}}, "scenes": {"s": {"nodes": ["n"]}}, "scene": "s"}' > models/old.gltf
    rastra info models/old.gltf --json | jq -e '.points == 1 and (.files | length) > 1'
    fails_with 1 'under the root' rastra info models/old.gltf --root models
}

test_a_polygon_from_another_format_stays_concave() {
    printf 'OFF\n4 1 0\n0 0 0\n2 1 0\n0 2 0\n1 1 0\n4 0 1 2 3\n' > dart.off
    printf 'v 0 0 0\nv 2 1 0\nv 0 2 0\nv 1 1 0\nf 1 2 4\nf 2 3 4\n' > dart.obj
    rastra render dart.off dart.obj --size 64x64
    rastra diff dart.off.png dart.obj.png
}

test_3mf_has_its_colours_and_the_objects_of_other_parts() {
    start_3mf
    echo '<model><resources><object id="1"><components>
        <component p:path="/3D/Part.model" objectid="1" transform="0 2 0 -1 0 0 0 0 1 0 0 0"/></components></object>
        </resources><build><item objectid="1"/><item objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 5"/></build></model>' > 3D/main.model
    echo '<model><resources><m:colorgroup id="7"><m:color color="#000000"/><m:color color="#FF3300FF"/></m:colorgroup>
        <object id="1" pid="7" pindex="1"><mesh><vertices><vertex x="-3" y="-3" z="0"/><vertex x="4" y="-3" z="0"/>
        <vertex x="0" y="4" z="0"/></vertices><triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>
        </resources></model>' > 3D/part.model
    zip -qr model.3mf _rels 3D
    rastra info model.3mf --json | jq -e '.triangles == 2 and .bounds == [[-4, -6, 0], [3, 8, 5]]'
    rastra render model.3mf --view top --shading unlit --size 9x9 --region 4,4,1,1 -o pixel.npy
    [ "$(od -An -j128 -tu1 pixel.npy | xargs)" = '255 51 0 255' ]
    sed -i 's/v3="2"/v3="3"/' 3D/part.model
    zip -qr model.3mf 3D
    fails_with 1 'model.3mf: /3D/Part.model:3: a triangle' rastra render model.3mf
}

test_3mf_textures_lie_as_an_obj_has_them() {
    start_3mf
    cp "$assets/letter.png" 3D
    echo '<model><resources><m:texture2d id="1" path="/3D/letter.png" tilestyleu="clamp" tilestylev="clamp"/>
        <m:texture2dgroup id="2" texid="1"><m:tex2coord u="0" v="0"/><m:tex2coord u="2" v="0"/><m:tex2coord u="0" v="2"/>
        </m:texture2dgroup><basematerials id="3"><base displaycolor="#FF0000"/></basematerials>
        <m:multiproperties id="4" pids="3 2"><m:multi pindices="0"/><m:multi pindices="0 1"/><m:multi pindices="0 2"/>
        </m:multiproperties><object id="5"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/>
        <vertex x="0" y="1" z="0"/><vertex x="1" y="1" z="0"/><vertex x="2" y="0" z="0"/></vertices><triangles>
        <triangle v1="0" v2="1" v3="2" pid="2" p1="0" p2="1" p3="2"/><triangle v1="1" v2="3" v3="2" pid="3" p1="0"/>
        <triangle v1="1" v2="4" v3="3" pid="4" p1="0" p2="1" p3="2"/></triangles></mesh></object>
        </resources><build><item objectid="5"/></build></model>' > 3D/main.model
    printf 'newmtl a\nKd 1 1 1\nmap_Kd -clamp on 3D/letter.png\nnewmtl b\nKd 1 0 0\n' > twin.mtl
    printf '%s\n' 'mtllib twin.mtl' 'v 0 0 0' 'v 1 0 0' 'v 0 1 0' 'v 1 1 0' 'v 2 0 0' 'vt 0 0' 'vt 2 0' 'vt 0 2' \
        'usemtl a' 'f 1/1 2/2 3/3' 'f 2/1 5/2 4/3' 'usemtl b' 'f 2 4 3' > twin.obj
    zip -qr model.3mf _rels 3D
    rastra render model.3mf twin.obj --up z --view top --shading unlit --size 200x100 --strict
    rastra diff model.3mf.png twin.obj.png
    zip -qd model.3mf 3D/letter.png
    rm 3D/letter.png
    fails_with 1 letter.png rastra render model.3mf --strict
    rastra render model.3mf
}

# The colour at a point of a model that lies in the square from 0 to 4, seen from above.
color_at() {
    echo "{image: {width: 1, height: 1}, shading: unlit, objects: [{mesh: $1}],
        camera: {position: [$2, $3, 9], target: [$2, $3, 0], ortho: [-0.01, 0.01, -0.01, 0.01]}}" > probe.yaml
    rastra render -q probe.yaml --format npy -o - | od -An -j128 -N3 -tu1 | xargs
}

corners='<vertices><vertex x="0" y="0" z="0"/><vertex x="4" y="0" z="0"/><vertex x="0" y="4" z="0"/><vertex x="4" y="4" z="0"/></vertices>'

test_a_slicers_project_has_its_filaments_and_no_modifier() {
    start_3mf
    mkdir Metadata
    echo "<model><resources><object id='1'><mesh>$corners<triangles><triangle v1='0' v2='1' v3='2' paint_color='041'/>
        </triangles></mesh></object><object id='2'><mesh>$corners<triangles><triangle v1='1' v2='3' v3='2'/></triangles></mesh></object>
        <object id='3'><components><component objectid='1'/><component objectid='2'/></components></object></resources>
        <build><item objectid='3'/></build></model>" > 3D/main.model
    echo '<config><object id="3"><metadata key="extruder" value="2"/><part id="1" subtype="normal_part"/>
        <part id="2" subtype="negative_part"/></object></config>' > Metadata/model_settings.config
    echo '{"filament_colour": ["#FF0000", "#0000FF"]}' > Metadata/project_settings.config
    zip -qr -fz model.3mf _rels 3D Metadata
    [ "$(color_at model.3mf 2 0.5), $(color_at model.3mf 0.5 2), $(color_at model.3mf 3 3)" = '0 0 255, 255 0 0, 0 0 0' ]
    fails_with 1 'negative volumes' rastra info model.3mf --strict
}

test_3mf_has_namespaces_escaped_names_and_layers() {
    start_3mf
    sed -i 's|/3D/main|/3d/./M%61in|' _rels/.rels
    echo "<c:model xmlns:c='http://schemas.microsoft.com/3dmanufacturing/core/2015/02' xmlns:v='urn:vendor'
        xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02'><resources>
        <basematerials id='5'><base displaycolor='#FF0000'/></basematerials><colorgroup id='6'><color color='#0000FF33'/></colorgroup>
        <multiproperties id='7' pids='5 6'><multi pindices='0 0'/></multiproperties>
        <c:object id='1' pid='7'><mesh>$corners<triangles><triangle v1='0' v2='1' v3='2'/><v:triangle v1='1' v2='3' v3='2'/></triangles>
        <beamlattice/></mesh></c:object></resources><build><item objectid='1'/></build></c:model>" > 3D/main.model
    zip -qr model.zip _rels 3D
    [ "$(color_at model.zip 1 1), $(color_at model.zip 3 3)" = '231 0 124, 0 0 0' ]
    fails_with 1 'beam lattices' rastra info model.zip --strict
}

test_amf_with_no_colour_looks_like_stl_zipped_or_not() {
    vertex() { echo "<vertex><coordinates><x>$1</x><y>$2</y><z>$3</z></coordinates></vertex>"; }
    echo "<?xml version='1.0'?><amf unit='millimeter'><object id='0'><mesh><vertices>$(vertex 0 0 0; vertex 2 0 0; vertex 0 1 1)</vertices>
        <volume><triangle><v1>0</v1><v2>1</v2><v3>2</v3></triangle></volume></mesh></object></amf>" > plain.amf
    zip -q zipped.amf plain.amf
    printf '%s\n' solid facet 'outer loop' 'vertex 0 0 0' 'vertex 2 0 0' 'vertex 0 1 1' endloop endfacet endsolid > twin.stl
    rastra render plain.amf zipped.amf twin.stl --size 48
    rastra diff plain.amf.png twin.stl.png
    rastra diff zipped.amf.png twin.stl.png
}

test_a_hidden_fbx_mesh_is_not_drawn() {
    sed '/Model: .*"Mesh"/,/Properties70/s/Properties70: *{/&\nP: "Visibility", "Visibility", "", "A",0/' \
        "$project/tests/models/slide.fbx" > hidden.fbx
    fails_with 1 'nothing to draw' rastra info hidden.fbx
}

test_colladas_sets_may_start_at_one() {
    cp "$assets/letter.png" .
    for set in 0 1; do
        echo "<COLLADA version='1.4.1'><library_images><image id='i'><init_from>letter.png</init_from></image></library_images>
        <library_effects><effect id='e'><profile_COMMON><technique sid='t'><lambert><diffuse><texture texture='i' texcoord='T'/></diffuse>
        </lambert></technique></profile_COMMON></effect></library_effects>
        <library_materials><material id='m'><instance_effect url='#e'/></material></library_materials>
        <library_geometries><geometry id='g'><mesh><source id='p'><float_array id='a' count='9'>0 0 0 1 0 0 0 1 0</float_array>
        <technique_common><accessor source='#a' count='3' stride='3'><param name='X' type='float'/><param name='Y' type='float'/>
        <param name='Z' type='float'/></accessor></technique_common></source><vertices id='v'><input semantic='POSITION' source='#p'/></vertices>
        <triangles count='1' material='s'><input semantic='VERTEX' source='#v' offset='0'/>
        <input semantic='TEXCOORD' source='#p' offset='0' set='$set'/><input semantic='TEXCOORD' source='#p' offset='1' set='$((set + 1))'/>
        <p>0 0 1 0 2 0</p></triangles></mesh></geometry></library_geometries>
        <library_visual_scenes><visual_scene id='w'><node><instance_geometry url='#g'><bind_material><technique_common>
        <instance_material symbol='s' target='#m'><bind_vertex_input semantic='T' input_semantic='TEXCOORD' input_set='$set'/></instance_material>
        </technique_common></bind_material></instance_geometry></node></visual_scene></library_visual_scenes>
        <scene><instance_visual_scene url='#w'/></scene></COLLADA>" > "from-$set.dae"
    done
    rastra render from-?.dae --size 48 --strict
    rastra diff from-0.dae.png from-1.dae.png
}
