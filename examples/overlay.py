"""A model drawn over a photograph, as a calibrated camera would see it: overlay.py PHOTOGRAPH MODEL OUTPUT"""

import sys

import numpy as np

import rastra


def main(photograph: str, model: str, output: str) -> None:
    scene = rastra.Scene()
    scene.add(model, material=rastra.Material("#7fb2ff", opacity=0.8))
    bounds = scene.info().bounds
    if bounds is None:
        sys.exit(f"{model} is empty")

    # A real program gets these two from a calibration and from cv2.solvePnP. Here the model is put in view.
    K = np.array([[600.0, 0, 319.5], [0, 600, 239.5], [0, 0, 1]])
    world_to_camera = np.diag([1.0, -1, -1, 1])
    ahead = (0, 0, 1.5 * np.linalg.norm(bounds[1] - bounds[0]))
    world_to_camera[:3, 3] = ahead - world_to_camera[:3, :3] @ bounds.mean(axis=0)

    camera = rastra.Camera.from_opencv(K, world_to_camera, size=(640, 480))
    rastra.render(scene, camera=camera, over=photograph).save(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
