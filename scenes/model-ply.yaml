# A PLY point cloud in the studio.
extends: assets/cloud.ply
image: {width: 320, height: 200}
