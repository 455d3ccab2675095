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
