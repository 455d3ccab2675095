# The settings of the build for WebAssembly, with Zig's compiler. One module serves with threads and without.
FEATURES := -mcpu=generic+atomics+bulk_memory+simd128+mutable_globals+nontrapping_fptoint+sign_ext
LOCKED_HEAP := -include src/platform/web/prelude.h
override CC := $(ZIG) cc -target wasm32-wasi $(FEATURES)
override AR := $(ZIG) ar
override MACHINE := wasm32
override KERNEL_FLAGS := -O2
PLATFORM_FOLDERS := web generic
REPLACED := src/platform/threads.c src/platform/escape.c src/platform/generic/watch.c
OTHER_FLAGS := -Os $(LOCKED_HEAP)
EXPAT_ENTROPY := -DHAVE_ARC4RANDOM_BUF
include ports/libraries.mk

override CPPFLAGS += $(LOCKED_HEAP)
# All but the kernels is compiled for size.
override CFLAGS := -Os $(filter -Werror,$(CFLAGS)) $(ZIG_WARNINGS)
$(BUILD)/obj/src/platform/web/allocator.o: OWN_FLAGS = -DDEFINES_ALLOCATOR -fno-builtin
$(BUILD)/obj/src/cli/main.o: OWN_FLAGS = -Dmain=command_line -Wno-missing-prototypes

BINDING := $(wildcard src/javascript/native/*.c src/importer/three_mf/*.c) src/importer/zip.c src/importer/messages.c
# The stack comes first in memory, so an overflow traps. A worker gets its own, and its own thread-local block.
LINK_OPTIONS := --shared-memory --import-memory --max-memory=4294901760 -z stack-size=2097152 \
	$(addprefix --export=,__stack_pointer __wasm_init_tls __tls_size)

.SECONDEXPANSION:
$(BUILD)/rastra.wasm: $$(filter-out %/import/child.o,$$(LIBRARY_OBJECTS)) $$(CLI_OBJECTS) $(BINDING:%.c=$(BUILD)/obj/%.o) $(LIBS)
	@echo "  LD  $@"
	@$(CC) -Os -s -mexec-model=reactor $(addprefix -Wl$(comma),$(LINK_OPTIONS)) $^ -o $@
