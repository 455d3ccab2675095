# Plain `make` builds into $(BUILD) and installs nothing. docs/development.md lists the other targets.
BUILD ?= build
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
OBJCOPY ?= objcopy
MAKEFLAGS += --no-print-directory --no-builtin-rules
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell nproc)
endif
.DELETE_ON_ERROR:

# A build for another system has its settings in a file that ports/ports.mk names.
ifdef PORT
include ports/$(PORT).mk
endif

VERSION := $(shell sed -n 's/.*RASTRA_VERSION "\(.*\)"/\1/p' include/rastra/core.h)
SONAME := librastra.so.0
has = $(shell $(PKG_CONFIG) --exists $(1) 2>/dev/null && echo yes)
# Other people's headers are not held to this project's warnings.
headers_of = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(1) 2>/dev/null))
libraries_of = $(shell $(PKG_CONFIG) --libs $(1) 2>/dev/null)

WITH_ZSTD := $(call has,libzstd)
has_header = $(shell $(CC) $(CPPFLAGS) -E -include $(1) -x c /dev/null > /dev/null 2>&1 && echo yes)
WITH_BZIP2 := $(call has_header,bzlib.h)
PACKAGES := yaml-0.1 zlib jansson libwebp $(if $(WITH_ZSTD),libzstd)
WITH_TIFF := $(call has,libtiff-4)
IMPORTER_PACKAGES := assimp expat $(if $(WITH_TIFF),libtiff-4)
WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
	-Wformat=2 -Wundef -Wvla -Wwrite-strings -Wno-format-nonliteral
# The same pixels everywhere need every float operation to be the one that was written.
EXACT := -ffp-contract=off -fno-math-errno -fno-strict-aliasing
SOURCE_FLAGS := -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Iinclude -Isrc -I$(BUILD)/generated $(call headers_of,stb $(PACKAGES)) \
	$(if $(WITH_ZSTD),-DWITH_ZSTD) $(if $(WITH_BZIP2),-DWITH_BZIP2)
COMPILE = $(CC) $(SOURCE_FLAGS) $(WARNINGS) $(CPPFLAGS) $(C_ONLY_FLAGS) $(CFLAGS) $(EXACT) $(OWN_FLAGS) \
	-pthread -fPIC -fvisibility=hidden -fno-semantic-interposition -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -Wl,--as-needed
LIBS ?= $(call libraries_of,$(PACKAGES))
SYSTEM_LIBS := $(if $(WITH_BZIP2),-lbz2) -pthread -lm -ldl

# The kernels, named *.simd.c, are compiled once for each instruction set that the target's processors may have.
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null || true)
# A build that only runs here can leave some out, as with WITHOUT=avx512.
ISAS := $(filter-out $(WITHOUT),portable $(if $(filter x86_64%,$(MACHINE)),avx2 avx512) \
	$(if $(filter aarch64%,$(MACHINE)),neon))
SOURCE_FLAGS += $(addprefix -DWITHOUT_,$(WITHOUT))
# A loop that clears a few vectors must not become a call to memset.
KERNEL_FLAGS := $(if $(findstring clang,$(CC)),,-fno-tree-loop-distribute-patterns)
FLAGS_avx2 := -mavx2 -mbmi -mbmi2 -mpopcnt
FLAGS_avx512 := $(FLAGS_avx2) -mavx512f -mavx512vl -mavx512bw -mavx512dq

objects_of = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
sources_in = $(sort $(wildcard $(addsuffix /*.c,$(1)) $(addsuffix /*/*.c,$(1))))
# The folders of src/platform that this system needs. What only a program may do stays out of the library.
PLATFORM_FOLDERS ?= $(if $(findstring linux,$(MACHINE)),posix linux,posix generic)
PLATFORM_SOURCES := $(filter-out $(REPLACED),$(wildcard src/platform/*.c $(PLATFORM_FOLDERS:%=src/platform/%/*.c)))
PROGRAM_PLATFORM := $(filter %/program.c %/linux/heap.c %/watch.c,$(PLATFORM_SOURCES))
LIBRARY_SOURCES := $(filter-out $(PROGRAM_PLATFORM),$(PLATFORM_SOURCES)) \
	$(call sources_in,$(addprefix src/,base image material geometry shader pipeline scene formats))
# A program cannot see into the library, so it has a copy of its own.
PLATFORM_OBJECTS := $(call objects_of,$(filter-out %/watch.c %/cores.c,$(PLATFORM_SOURCES)))
KERNELS := $(filter %.simd.c,$(LIBRARY_SOURCES))
LIBRARY_OBJECTS := $(foreach isa,$(ISAS),$(KERNELS:%.c=$(BUILD)/obj/$(isa)/%.o)) \
	$(call objects_of,$(filter-out $(KERNELS),$(LIBRARY_SOURCES)))
CLI_OBJECTS := $(call objects_of,$(call sources_in,src/cli)) $(PLATFORM_OBJECTS)
SHARED_CLI_OBJECTS := $(call objects_of,$(addprefix src/cli/,options.c option_table.c help.c apply.c text.c suggest.c inputs.c listing.c)) \
	$(PLATFORM_OBJECTS)
VIEWER_OBJECTS := $(call objects_of,$(call sources_in,src/viewer) $(filter %/watch.c,$(PLATFORM_SOURCES)))
WITH_DRACO := $(if $(shell command -v $(CXX)),$(call has,draco))
IMPORTER_OBJECTS := $(call objects_of,$(filter-out $(if $(filter assimp,$(WITHOUT)),src/importer/assimp/%),$(call sources_in,src/importer))) $(if $(WITH_DRACO),$(BUILD)/obj/src/importer/draco_decoder.o)
IMPORTER_LIBS = $(call libraries_of,$(IMPORTER_PACKAGES)) $(if $(WITH_DRACO),$(call libraries_of,draco) -lstdc++)
WITH_GIF := $(call has_header,gif_lib.h)
MOVIE_LIBS := -lwebpmux $(if $(WITH_GIF),-lgif)
WITH_SDL := $(call has,"sdl2 >= 2.26")
WITH_ASSIMP := $(call has,$(IMPORTER_PACKAGES))
OCCT_HEADERS ?= /usr/include/opencascade
WITH_CAD := $(if $(shell command -v $(CXX)),$(if $(wildcard $(OCCT_HEADERS)/STEPCAFControl_Reader.hxx),yes))
CAD_OBJECTS := $(call objects_of,src/cad/main.c src/importer/serve.c src/importer/messages.c) \
	$(patsubst %.cc,$(BUILD)/obj/%.o,$(wildcard src/cad/*.cc))
# Release 7.8 gave the readers' libraries new names.
CAD_LIBS := $(addprefix -lTK,$(if $(wildcard $(OCCT_HEADERS)/DE_PluginHolder.hxx),DESTEP DEIGES,XDESTEP XDEIGES STEP IGES) \
	XSBase RWMesh XCAF LCAF Mesh TopAlgo BRep GeomBase G3d Math) -lTKernel -lstdc++
PROGRAMS := $(BUILD)/rastra $(if $(WITH_CAD),$(BUILD)/rastra-cad) $(if $(WITH_SDL),$(BUILD)/rastra-view) $(if $(WITH_ASSIMP),$(BUILD)/rastra-import)

.PHONY: all demo clean need-packages
all: $(PROGRAMS) $(BUILD)/librastra.a $(BUILD)/librastra.so
	@$(if $(WITH_SDL),,echo "The viewer was not built: it needs libsdl2-dev 2.26 or later." >&2)
	@$(if $(WITH_ASSIMP),,echo "The importer of FBX, 3MF and others was not built: it needs libassimp-dev and libexpat1-dev." >&2)
	@$(if $(WITH_CAD),,echo "The reader of STEP and IGES was not built: it needs libocct-data-exchange-dev." >&2)

demo:
	@packaging/dependencies.sh build
	@$(MAKE) all
	$(BUILD)/rastra render scenes/showcase.yaml --size 1280x720 -o demo.png
	@echo "Wrote demo.png. Now try: $(BUILD)/rastra render YOUR-MODEL.obj"

clean:
	rm -rf $(BUILD)

need-packages:
	@$(if $(call has,stb $(PACKAGES)),,echo "Packages are missing: 'make demo' installs or lists them." >&2; exit 1)

$(BUILD)/obj/%.o: %.c | need-packages
	@mkdir -p $(@D)
	@echo "  CC  $<"
	@$(COMPILE) -c $< -o $@

define kernel_rule
$(BUILD)/obj/$(1)/%.o: %.c | need-packages
	@mkdir -p $$(@D)
	@echo "  CC  $$< ($(1))"
	@$$(COMPILE) -DSIMD_$(1) $(FLAGS_$(1)) $(KERNEL_FLAGS) -c $$< -o $$@
endef
$(foreach isa,$(ISAS),$(eval $(call kernel_rule,$(isa))))

# The font is part of the library, so that lettering is the same on every machine.
FONT := $(BUILD)/generated/sans.inc
$(FONT): src/image/font/sans.ttf
	@mkdir -p $(@D)
	@od -A n -v -t u1 $< | sed 's/[0-9][0-9]*/&,/g' > $@
$(call objects_of,src/image/font/truetype.c): $(FONT)

# stb shifts into the sign bit, and has loops that only -O3 turns into vectors.
$(call objects_of,$(wildcard src/formats/image/stb_*.c) src/image/font/truetype.c src/cli/diff/deep_png.c): OWN_FLAGS = \
	-fwrapv -fno-sanitize=shift-base $(if $(filter -O2,$(CFLAGS)),-O3)
# With a sanitizer the interpreter's loop takes many minutes to compile. Its steps with computed indices are in other files.
$(ISAS:%=$(BUILD)/obj/%/src/shader/machine.simd.o): OWN_FLAGS = -fno-sanitize=all
$(call objects_of,src/cli/movie/gif.c): OWN_FLAGS = $(if $(WITH_GIF),-DWITH_GIF)
$(VIEWER_OBJECTS): OWN_FLAGS = $(call headers_of,sdl2)
$(IMPORTER_OBJECTS): OWN_FLAGS = $(call headers_of,$(IMPORTER_PACKAGES)) $(if $(WITH_DRACO),-DWITH_DRACO) $(if $(WITH_TIFF),-DWITH_TIFF)

# Draco and Open CASCADE have no interface in C.
CXX_FLAGS := -std=c++17 -Isrc $(call headers_of,draco) -isystem $(OCCT_HEADERS) -Wall -Wextra -Wpedantic -Wconversion -Wshadow
$(BUILD)/obj/%.o: %.cc
	@mkdir -p $(@D)
	@echo "  CC  $<"
	@$(CXX) $(CXX_FLAGS) $(CPPFLAGS) -O2 $(filter -Werror -g,$(CFLAGS)) -fPIC -MMD -MP -c $< -o $@

# One object whose inner names are local, so that they cannot clash with a program's.
$(BUILD)/librastra.a: $(LIBRARY_OBJECTS)
	@echo "  AR  $@"
	@$(CC) -r -nostdlib $^ -o $(BUILD)/obj/rastra.o
	@$(OBJCOPY) --localize-hidden $(BUILD)/obj/rastra.o
	@rm -f $@ && $(AR) rcs $@ $(BUILD)/obj/rastra.o

$(BUILD)/librastra.so: $(LIBRARY_OBJECTS)
	@echo "  LD  $@"
	@$(LINK) -shared -Wl,-soname,$(SONAME) $^ $(LIBS) $(SYSTEM_LIBS) -o $(BUILD)/$(SONAME)
	@ln -sf $(SONAME) $@

define link_program
@mkdir -p $(@D)
@echo "  LD  $@"
@$(LINK) $^ $(1) $(LIBS) $(SYSTEM_LIBS) -o $@
endef

$(BUILD)/rastra: $(CLI_OBJECTS) $(BUILD)/librastra.a
	$(call link_program,$(MOVIE_LIBS))

$(BUILD)/rastra-view: $(VIEWER_OBJECTS) $(SHARED_CLI_OBJECTS) $(BUILD)/librastra.a
	$(call link_program,$(call libraries_of,sdl2))

$(BUILD)/rastra-import: $(IMPORTER_OBJECTS) $(PLATFORM_OBJECTS) $(LIBRARY_OBJECTS)
	$(call link_program,$(IMPORTER_LIBS))

$(BUILD)/rastra-cad: $(CAD_OBJECTS) $(PLATFORM_OBJECTS) $(LIBRARY_OBJECTS)
	$(call link_program,$(CAD_LIBS))

include tests/tests.mk bench/bench.mk packaging/packaging.mk ports/ports.mk
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
