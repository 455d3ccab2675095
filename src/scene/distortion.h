/* OpenCV's lens model (Brown and Conrady). Points are at a distance of 1, with x right and y down; z is not
 * used. */
#ifndef SCENE_DISTORTION_H
#define SCENE_DISTORTION_H

#include "base/vec3.h"

bool has_distortion(const rastra_camera *camera);
vec3 distort(const double k[5], vec3 ideal);
/* NaN where the lens shows nothing, which is beyond the place where the model folds back. */
vec3 undistort(const double k[5], vec3 seen);
/* camera.c: the point of a pinhole camera's window that shows what a place in the image does. */
vec3 window_point_of_pixel(const rastra_camera *camera, int width, int height, double x, double y);

#endif
