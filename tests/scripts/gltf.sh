# glTF from the command line. None of it needs the importer.
export RASTRA_IMPORTER=/nonexistent

test_instances_count_and_a_skin_is_posed() {
    rastra info - --json < "$assets/panels.gltf" |
        jq -e '.triangles == 6 and .objects == 3 and (.bounds[1][0] - 3.7 | fabs) < 1e-6 and .bounds[1][1] == 3'
}

test_the_root_confines_a_buffer() {
    mkdir models
    jq -r '.buffers[0].uri | split(",")[1]' "$assets/panels.gltf" | base64 -d > 'the data.bin'
    jq '.buffers[0].uri = "../THE%20data.bin"' "$assets/panels.gltf" > models/a.gltf
    rastra info models/a.gltf --json | jq -e '.triangles == 6 and (.files | length) > 1'
    fails_with 1 'under the root' rastra info models/a.gltf --root models
}

test_a_cut_file_is_refused() {
    for length in 20 500 1500; do
        head -c $length "$assets/panels.gltf" > cut.gltf
        fails_with 1 cut.gltf rastra render cut.gltf
    done
}

test_info_lists_what_a_model_brings() {
    rastra info "$assets/tentacle.glb" --json | jq -e '.animated and .animations[1] == {name: "Swell", seconds: 2} and
        .cameras == ["Front"] and .model_lights == ["Lamp"] and .variants == ["Teal"] and
        .material_names == ["Coral", "Teal"] and (.extensions | length) == 2'
    rastra info "$assets/tentacle.glb" | grep -x 'animation  0  Bend  (2 s)'
}

test_frames_play_a_clip_and_options_match_a_scenes_keys() {
    cp "$assets/tentacle.glb" .
    rastra render tentacle.glb --size 64x64 --animation 1 --frames 0-2 --fps 4 -o '{frame}.png'
    rastra render tentacle.glb --size 64x64 --animation Swell --time 0.5 -o half.png
    cmp 0002.png half.png
    if cmp -s 0001.png 0002.png; then false; fi
    printf 'extends: tentacle.glb\ntime: 1\nvariant: Teal\ncamera: {file: 0}\nlights: file\n' > chosen.yaml
    rastra render chosen.yaml --size 64x64
    rastra render tentacle.glb --size 64x64 --time 1 --variant Teal --camera Front --lights file
    cmp chosen.yaml.png tentacle.glb.png
    fails_with 1 "tentacle.glb: there is no animation 'Run'; the model has 0 'Bend', 1 'Swell'" \
        rastra render tentacle.glb --animation Run
}
