/* The keys of a scene file, as tables that both the reader and the writer go by. */
#ifndef FORMATS_SCENE_KEYS_H
#define FORMATS_SCENE_KEYS_H

#include <rastra.h>

typedef enum value_type {
    VALUE_OWN_WAY, /* the code that reads the table sees to it */
    VALUE_BOOL,
    VALUE_INT,
    VALUE_FLOAT,
    VALUE_DOUBLE,
    VALUE_VECTOR,
    VALUE_COLOR,
    VALUE_CHOICE
} value_type;

typedef struct scene_key {
    const char *name; /* NULL ends a table */
    value_type type;
    size_t offset;
    double low, high;    /* of a number */
    const char *choices; /* such as "a|b", in the order of the enum; one that is empty cannot be chosen */
} scene_key;

/* What a scene file's material is kept in. */
typedef struct material_with_lobes {
    rastra_material material;
    rastra_lobes lobes;
} material_with_lobes;

#define WRAPS "repeat|clamp|mirror"
#define FILTERS "trilinear|linear|nearest"
#define SHADINGS "|flat|gouraud|phong|unlit|normals|toon"

/* These fill rastra_settings. */
extern const scene_key top_keys[], image_keys[], lighting_keys[], shadow_keys[], occlusion_keys[],
    edge_keys[], fog_keys[], override_keys[];
/* This fills rastra_intrinsics. */
extern const scene_key calibration_keys[];
/* These fill the struct of their name. */
extern const scene_key camera_keys[], light_keys[], material_keys[], map_keys[], object_keys[], shape_keys[],
    animation_keys[], section_keys[], scalar_keys[], label_keys[];

#endif
