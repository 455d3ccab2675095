/* Named classic materials. */
#include "base/memory.h"
#include "base/unicode.h"
#include "image/image.h"
#include "platform/float_environment.h"

/* A metal's highlight has its colour; any other's is white. */
typedef struct preset {
    char name[16];
    rastra_color color;
    bool metal;
    float gloss, shininess;
} preset;

static const preset presets[] = {{"white-plastic", {0.88f, 0.88f, 0.86f}, false, 0.45f, 60},
                                 {"black-plastic", {0.07f, 0.07f, 0.08f}, false, 0.45f, 60},
                                 {"red-plastic", {0.80f, 0.12f, 0.10f}, false, 0.5f, 60},
                                 {"green-plastic", {0.14f, 0.60f, 0.22f}, false, 0.5f, 60},
                                 {"blue-plastic", {0.13f, 0.32f, 0.80f}, false, 0.5f, 60},
                                 {"yellow-plastic", {0.92f, 0.76f, 0.12f}, false, 0.5f, 60},
                                 {"rubber", {0.14f, 0.14f, 0.15f}, false, 0.1f, 8},
                                 {"clay", {0.76f, 0.50f, 0.38f}, false, 0.05f, 6},
                                 {"porcelain", {0.93f, 0.92f, 0.89f}, false, 0.7f, 180},
                                 {"pearl", {0.90f, 0.80f, 0.80f}, false, 0.35f, 14},
                                 {"jade", {0.36f, 0.66f, 0.48f}, false, 0.35f, 30},
                                 {"ruby", {0.62f, 0.04f, 0.12f}, false, 0.8f, 120},
                                 {"obsidian", {0.10f, 0.09f, 0.13f}, false, 0.7f, 140},
                                 {"gold", {1.00f, 0.78f, 0.32f}, true, 0.8f, 40},
                                 {"silver", {0.92f, 0.92f, 0.94f}, true, 0.8f, 50},
                                 {"copper", {0.95f, 0.56f, 0.38f}, true, 0.7f, 30},
                                 {"brass", {0.88f, 0.76f, 0.42f}, true, 0.7f, 26},
                                 {"bronze", {0.72f, 0.48f, 0.26f}, true, 0.6f, 20},
                                 {"steel", {0.66f, 0.69f, 0.73f}, true, 0.7f, 24},
                                 {"chrome", {0.78f, 0.80f, 0.83f}, true, 1.0f, 110}};

const char *rastra_material_preset_name(size_t index) {
    return index < COUNT_OF(presets) ? presets[index].name : NULL;
}

bool rastra_material_preset(const char *name, rastra_material *material) {
    WITH_DEFAULT_FLOATS;
    for (const preset *each = presets; each < presets + COUNT_OF(presets); each++) {
        if (!equal_ignoring_case(name, each->name))
            continue;
        material->ambient = material->diffuse = color_scale(each->color, each->metal ? 0.62f : 1);
        material->specular = color_scale(each->metal ? each->color : grey(1), each->gloss);
        material->shininess = each->shininess;
        return true;
    }
    return false;
}
