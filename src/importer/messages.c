#include "importer/importer.h"

#include <string.h>

void send_part(const importer *work, const void *bytes, size_t size) {
    if (size)
        work->write(work->answer, bytes, size);
}

void begin_message(const importer *work, message_kind kind, size_t size) {
    send_part(work, &(message_header){kind, size}, sizeof(message_header));
}

void end_message(const importer *work, size_t size) {
    send_part(work, &(uint64_t){0}, -size % 8);
}

void send_message(const importer *work, message_kind kind, const void *bytes, size_t size) {
    begin_message(work, kind, size);
    send_part(work, bytes, size);
    end_message(work, size);
}

void send_text(const importer *work, message_kind kind, const char *text) {
    send_message(work, kind, text, strlen(text) + 1);
}

void send_warning(const importer *work, const char *text) {
    send_text(work, MESSAGE_WARNING, text);
}

placement_message placement_of(const rastra_matrix *m, uint32_t node) {
    placement_message message = {.node = node};
    memcpy(message.rows, m->m, sizeof message.rows);
    return message;
}

void send_placement(const importer *work, size_t mesh, const rastra_matrix *to_world) {
    const instance_message message = {placement_of(to_world, NO_NODE), (uint32_t)mesh, NO_NODE};
    send_message(work, MESSAGE_INSTANCE, &message, sizeof message);
}

void send_map_message(const importer *work, const map_message *map, const char *file) {
    const size_t size = sizeof *map + strlen(file) + 1;
    begin_message(work, MESSAGE_MAP, size);
    send_part(work, map, sizeof *map);
    send_part(work, file, size - sizeof *map);
    end_message(work, size);
}
