# Models that come packed, images in other formats, and formats that are only named.

same_as_hut() {
    rastra render "$assets/hut.obj" --size 64x48 -o hut.png
    rastra render "$1" --size 64x48 --strict -o - | cmp - hut.png
}

test_a_gzipped_model_opens() {
    cp "$assets"/hut.mtl "$assets"/*.png .
    { head -n 9 "$assets/hut.obj" | gzip; tail -n +10 "$assets/hut.obj" | gzip; } > hut.obj.gz
    same_as_hut hut.obj.gz
    same_as_hut - < hut.obj.gz
    head -c 200 hut.obj.gz > cut.obj.gz
    fails_with 1 'cut short' rastra info cut.obj.gz
    head -c 1000000 /dev/zero | gzip > bomb.stl.gz
    fails_with 1 "'file_bytes' is 10240" rastra info bomb.stl.gz --limit file_bytes=10K
}

test_a_zip_opens_as_download_sites_give_it() {
    mkdir -p site/source site/Textures site/__MACOSX
    cp "$assets"/*.png site/Textures
    zip -qj site/source/inner.zip "$assets"/hut.{obj,mtl} "$assets/gear.stl"
    echo junk > site/__MACOSX/._hut.obj
    (cd site && zip -qr -fz ../hut.zip .)
    rm -r site
    same_as_hut hut.zip
    [ "$(files_here)" = 'hut.png hut.zip' ]
    head -c 1000000 /dev/zero > big.stl
    zip -q bomb.zip big.stl
    fails_with 1 "'file_bytes'" rastra info bomb.zip --limit file_bytes=100K
    cp "$assets/gear.stl" .
    zip -q parts.zip gear.stl big.stl
    fails_with 1 'the largest of 2 models' rastra info parts.zip --strict
}

test_no_name_leads_out_of_a_zip() {
    echo 'newmtl a' > outside.mtl
    for name in ../outside.mtl "$PWD/outside.mtl" outside.mtl; do
        printf 'mtllib %s\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n' "$name" > a.obj
        zip -q a.zip a.obj
        fails_with 1 'no such file in the archive' rastra info a.zip --strict
    done
}

test_tiff_and_dds_have_the_pixels_of_their_twins() {
    ffmpeg -v error -i "$assets/leaf.png" -compression_algo lzw -pix_fmt rgba leaf.tif
    rastra diff leaf.tif "$assets/leaf.png"
    rastra diff "$project/tests/fuzz/seeds/bc7.dds" "$project/tests/models/bc7.png"
    head -c 300 leaf.tif > cut.tif
    fails_with 2 'cut.tif: the TIFF image is damaged' rastra diff cut.tif leaf.tif
}

test_a_format_that_is_not_read_is_named() {
    echo '#usda 1.0' > part.obj
    fails_with 1 'a USD scene, which is not read' rastra info part.obj
    zip -q part.zip "$project/LICENSE"
    cp part.zip scene.usdz
    fails_with 1 'a USD scene' rastra info scene.usdz
    fails_with 1 'holds no model' rastra info part.zip
    fails_with 1 'an MTL file' rastra info "$assets/hut.mtl"
}
