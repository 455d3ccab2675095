/* Without its standard streams, bzip2 asks for this. It is called only if bzip2 finds a fault in itself. */
void bz_internal_error(int code);

void bz_internal_error(int code) {
    (void)code;
    __builtin_trap();
}
