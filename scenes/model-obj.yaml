# An OBJ file in the studio: a concave polygon, maps, a line and a point.
extends: assets/hut.obj
image: {width: 320, height: 200}
