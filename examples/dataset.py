"""Views of a model from all round, with depth, masks and cameras: dataset.py MODEL FOLDER"""

import json
import sys
from pathlib import Path

import numpy as np

import rastra


def main(model: str, folder: Path) -> None:
    scene = rastra.Scene.load(model)
    cameras = [rastra.Camera(azimuth=a, elevation=e) for e in (10, 40) for a in range(0, 360, 60)]
    frames = rastra.render_views(scene, cameras, size=256, outputs=("color", "depth"), background="transparent")
    folder.mkdir(parents=True, exist_ok=True)
    for number, frame in enumerate(frames):
        frame.save(folder / f"{number:03}.png")
        np.savez_compressed(folder / f"{number:03}.npz", depth=frame.depth, mask=frame.depth > 0)
        camera = {"K": frame.camera.K.tolist(), "world_to_camera": frame.camera.world_to_camera.tolist()}
        (folder / f"{number:03}.json").write_text(json.dumps(camera))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
