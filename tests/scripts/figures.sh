# CAD files, and the options that make figures and datasets.
bearing=$project/tests/models/bearing.step

test_step_has_its_assembly_colours_and_unit() {
    rastra info "$bearing" --json > info.json
    jq -e '.unit == "mm" and ([.bounds[][] | round] == [-45, 0, -30, 45, 56, 30])' info.json
    grep -q housing info.json
    rastra render "$bearing" --view top --ortho --shading unlit --size 90x60 --format ppm -o top.ppm
    [ "$(tail -c $((3 * (90 * 48 - 15))) top.ppm | od -An -N3 -tu1 | xargs)" = '89 140 204' ]
}

test_iges_keeps_its_own_unit() {
    rastra info "$project/tests/models/block.igs" --json | jq -e '.unit == "in" and .triangles == 12 and ([.bounds[1][] | round] == [1, 2, 3])'
}

test_a_damaged_step_file_or_a_missing_helper_is_named() {
    head -c 9000 "$bearing" > cut.step
    fails_with 1 'cut.step: this is not a whole STEP file' rastra render cut.step
    RASTRA_CAD=/nonexistent fails_with 1 rastra-cad rastra render "$bearing"
    fails_with 1 triangles rastra render "$bearing" --limit triangles=100
}

test_together_is_the_scene_of_its_inputs() {
    rastra render "$assets/gear.stl" "$assets/gear.stl" --together --size 64 -o both.png
    rastra render "$assets/gear.stl" --size 64 -o - | rastra diff - both.png
}

test_several_views_and_a_report() {
    echo nonsense > bad.stl
    fails_with 1 '2 rendered' rastra render "$assets/gear.stl" bad.stl --view top,front --size 48 -o '{stem}-{view}.png' --report report.json
    rastra render "$assets/gear.stl" --view front --size 48 -o - | rastra diff - gear-front.png
    jq -e '.rendered == 2 and .images[0].outputs.image == "gear-top.png" and .images[-1].status == "failed"' report.json
}

test_a_section_option_is_the_scenes_key() {
    echo "{extends: '$assets/gear.stl', sections: [{normal: [-1, 0, 0], offset: -0.5}], dimensions: true}" > cut.yaml
    rastra render cut.yaml --size 160 -o expected.png
    rastra render "$assets/gear.stl" --section=-x=0.5 --dimensions --size 160 -o - | rastra diff - expected.png
}

test_unknown_scalars_are_refused_with_those_that_there_are() {
    printf 'x,y,z,heat\n0,0,0,1\n1,0,0,2\n0,1,1,3\n' > a.csv
    rastra info a.csv | grep -q heat
    fails_with 1 'it has x, y, z, heat' rastra render a.csv --scalars cold
}
