/* Cameras. Include <rastra.h>, not this file. */

typedef enum rastra_projection {
    RASTRA_PERSPECTIVE,  /* `fov`, with the image's proportions */
    RASTRA_ORTHOGRAPHIC, /* the window, in scene units */
    RASTRA_FRUSTUM,      /* the window, on the near plane */
    RASTRA_PINHOLE       /* the window, at a distance of 1 */
} rastra_projection;

typedef struct rastra_camera {
    rastra_vec3 position, target;
    rastra_vec3 up; /* zero: +Y; the ground and a panorama keep to it too */
    double roll;    /* turns a camera that is not fitted counter-clockwise about its line of sight */
    rastra_projection projection;
    double fov;                      /* vertical; 0: 45 */
    double left, right, bottom, top; /* the window */
    double near_plane, far_plane;    /* 0: fitted to what is drawn */
    double zoom;                     /* magnifies the picture about its centre; 0: 1 */

    /* A fitted camera looks from these angles, and chooses its own position, target and window so that
     * what is drawn fills the image. Azimuth 0 is the front, and 90 the right. */
    bool fitted;
    bool fit_all_round; /* keep everything in view from any azimuth, as on a turntable */
    double azimuth, elevation;
    /* The window is widened or narrowed, about its middle, to the proportions of the image. */
    bool window_follows_image;
    /* Before the projection, x is reversed if the camera is mirrored, and then gains `skew` times y. */
    bool mirrored;
    double skew;
    /* OpenCV's lens model: k1, k2, p1, p2 and k3. An orthographic camera has none. */
    double distortion[5];
    uint64_t reserved[1];
} rastra_camera;

/* A pinhole camera, as OpenCV describes it. */
typedef struct rastra_intrinsics {
    int width, height;
    double fx, fy, cx, cy, skew;   /* in pixels */
    bool centers_at_whole_numbers; /* as in OpenCV; else the first pixel's centre is at (0.5, 0.5) */
    uint64_t reserved[4];
} rastra_intrinsics;

/* These replace all of a camera but its `up`. The first takes OpenCV's pose, with x right, y down and z
 * forward, and leaves the near and far planes to be fitted. The second takes OpenGL's matrices. A near or far
 * plane that is tilted is set upright where it meets the line of sight. */
bool rastra_camera_from_intrinsics(rastra_camera *camera, const rastra_intrinsics *intrinsics,
                                   const rastra_matrix *world_to_camera, rastra_error *error);
bool rastra_camera_from_matrices(rastra_camera *camera, const rastra_matrix *view,
                                 const rastra_matrix *projection, rastra_error *error);

/* The matrices of OpenGL: from the world to the camera's space, and from there to clip space. These and the
 * functions below take a camera that is not fitted, such as rastra_scene_resolve_camera gives. */
rastra_matrix rastra_camera_view(const rastra_camera *camera);
rastra_matrix rastra_camera_projection(const rastra_camera *camera, int width, int height);

/* The fitted three-quarter view that a bare model gets. */
rastra_camera rastra_camera_studio(void);

/* Turns the camera counter-clockwise about the `up` axis through its target. */
void rastra_camera_orbit(rastra_camera *camera, double degrees);
/* The unit vector from the target towards a camera at these angles. */
rastra_vec3 rastra_camera_bearing(rastra_vec3 up, double azimuth, double elevation);

/* Between the world and (x, y in pixels, distance along the view axis), through any distortion. */
rastra_vec3 rastra_camera_project(const rastra_camera *camera, int width, int height, rastra_vec3 point);
rastra_vec3 rastra_camera_unproject(const rastra_camera *camera, int width, int height, rastra_vec3 pixel);
