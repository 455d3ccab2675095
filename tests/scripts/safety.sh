# A run loses nothing, and no failure exits 0.

test_a_texture_that_any_input_reads_is_not_overwritten() {
    cp "$assets"/{hut.obj,hut.mtl,bricks*} .
    cp "$assets/gear.stl" bricks.stl
    fails_with 1 bricks.png rastra render bricks.stl hut.obj -o '{stem}.png' --size 16
    fails_with 1 bricks.png rastra render hut.obj bricks.stl -o '{stem}.png' --size 16
    cmp bricks.png "$assets/bricks.png"
}

test_a_camera_file_is_not_overwritten() {
    rastra render "$assets/gear.stl" --size 16 --camera-json c.json
    cp c.json before.json
    fails_with 1 c.json rastra render "$assets/gear.stl" --size 24 --camera c.json --camera-json c.json
    cmp c.json before.json
}

test_a_name_never_climbs_out_of_its_folder() {
    cp "$assets/gear.stl" ...stl
    rastra render ...stl --size 16 -o 'deep/er/{stem}/x.png'
    [ "$(find deep/er -name x.png | wc -l)" = 1 ]
}

test_strict_counts_a_file_that_is_passed_over() {
    mkdir models
    cp "$assets/gear.stl" models
    echo '#usda 1.0' > models/set.usda
    fails_with 1 set.usda rastra render models --size 16 -o out/ --strict
}

test_update_renders_what_is_newer() {
    cp "$assets"/{hut.obj,hut.mtl,bricks*} .
    touch -d yesterday ./*
    rastra render hut.obj --size 16
    cp hut.obj.png before.png
    rastra render hut.obj --size 24 --update
    cmp hut.obj.png before.png
    touch -d tomorrow hut.mtl
    rastra render hut.obj --size 24 --update
    rastra render hut.obj --size 24 -o - | cmp - hut.obj.png
}

test_a_video_that_its_encoder_cuts_short_fails() {
    mkdir fake
    printf '#!/bin/sh\nhead -c 100 > /dev/null\n' > fake/ffmpeg
    chmod +x fake/ffmpeg
    PATH=$PWD/fake:$PATH fails_with 1 spin.mp4 rastra render "$assets/gear.stl" --size 300 --turntable 4 -o spin.mp4
    [ "$(files_here)" = fake/ffmpeg ]
}

test_only_the_members_of_an_archive_that_are_used_count() {
    head -c 30000000 /dev/zero > unrelated.bin
    cp "$assets/gear.stl" .
    zip -q both.zip unrelated.bin gear.stl
    rastra info both.zip --limit file_bytes=1M
}

test_a_scene_takes_json_escapes_and_vectors_of_four() {
    echo '{"objects": [{"name": "\ud83d\ude00", "mesh": {"shape": "box"}, "material": {"diffuse": [1, 0, 0, 1]}}],
        "lights": [{"position": [0, 0, 1, 0]}]}' > four.json
    echo '{objects: [{mesh: {shape: box}, material: {diffuse: red}}], lights: [{direction: [0, 0, -1]}]}' > three.yaml
    rastra render four.json three.yaml --size 32 --strict
    rastra diff four.json.png three.yaml.png
}
