# The tests. docs/development.md says what each target covers.
VIEWER_LOGIC := $(filter-out %/main.o %/window.o,$(VIEWER_OBJECTS)) $(SHARED_CLI_OBJECTS)
UNIT_OBJECTS := $(call objects_of,$(call sources_in,tests/unit))
FAULT_OBJECTS := $(call objects_of,$(call sources_in,tests/faults) tests/unit/support.c)
EXAMPLES := $(patsubst examples/%.c,$(BUILD)/examples/%,$(call sources_in,examples))
# Line numbers are all that a report needs, and full debugging data doubles the time to build.
SANITIZE := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -DUNDER_SANITIZER -DCHECK_INVARIANTS
FUZZ_SECONDS ?= 600
# The one that has Debian's NumPy and pytest.
PYTHON ?= /usr/bin/python3
RUFF ?= ruff
PYTHON_CODE := src packaging tests examples tools
FUZZ_TARGETS := $(addprefix fuzz-,obj mtl stl ply gltf glb yaml frag vert off xyz pcd 3mf gz zip dds tif npy bmp ktx2 las points splat spz)
comma := ,
# Kernels that this processor cannot run need not be built for a test.
CANNOT_RUN := $(if $(shell grep -sow -m 1 avx512vl /proc/cpuinfo),,avx512)

.PHONY: test check pictures golden accept gallery examples test-sanitizers test-threads test-pixels test-pixels-short \
	test-install type-check type-check-gcc type-check-clang lint format fuzz fuzzer $(FUZZ_TARGETS)

test:
	@packaging/dependencies.sh build test
	@$(MAKE) check

SCRIPT_TARGETS := $(addprefix check-,cli batches safety movies archives gltf importer figures viewer compatibility docs)
.PHONY: check-unit check-faults check-python $(SCRIPT_TARGETS)
# Python cannot load a library that was built with a sanitizer.
check: check-faults check-unit golden $(SCRIPT_TARGETS) $(if $(findstring -fsanitize,$(CFLAGS)),,check-python)

check-python: python-package $(BUILD)/rastra
	@PYTHONPATH=$(abspath $(BUILD)/python) BUILD=$(BUILD) $(PYTHON) -B -m pytest -q -p no:cacheprovider tests/python

check-unit check-faults: check-%: $(BUILD)/tests/% $(PROGRAMS)
	@RASTRA_IMPORTER=$(BUILD)/rastra-import $< > $<.log 2>&1 || { cat $<.log; exit 1; }
	@echo "$*: $$(grep -c '  OK \]' $<.log) passed, 0 failed"

$(SCRIPT_TARGETS): check-%: all
	@BUILD=$(BUILD) tests/run-scripts.sh $*

$(BUILD)/tests/unit: $(UNIT_OBJECTS) $(VIEWER_LOGIC) $(LIBRARY_OBJECTS)
	$(call link_program,-lcmocka)

WRAPPED := malloc calloc realloc aligned_alloc pthread_create
$(BUILD)/tests/faults: $(FAULT_OBJECTS) $(LIBRARY_OBJECTS)
	$(call link_program,-lcmocka $(addprefix -Wl$(comma)--wrap=,$(WRAPPED)))

examples: $(EXAMPLES)
$(EXAMPLES): $(BUILD)/examples/%: $(BUILD)/obj/examples/%.o $(BUILD)/librastra.a
	$(call link_program)

# RUN is what starts a program of this build, such as an emulator. RENDER_FLAGS are more options for it.
pictures: $(PROGRAMS) examples
	@tests/render-pictures.sh $(BUILD) "$(RUN)" $(RENDER_FLAGS)

golden: pictures
	@$(RUN) $(BUILD)/rastra diff reference_images $(BUILD)/pictures -o $(BUILD)/heat-maps --report $(BUILD)/report.html || \
		{ echo "Look at $(BUILD)/report.html. If the new pictures are right: make accept" >&2; exit 1; }

accept: pictures
	rm -f reference_images/*.png && cp $(BUILD)/pictures/*.png reference_images/

gallery: all
	$(BUILD)/rastra render scenes/lobes.yaml --size 1280x720 --samples 8 -o docs/images/lobes.jpg
	$(BUILD)/rastra render $(addprefix scenes/,model-stl.yaml environment.yaml shadows-point.yaml) --size 480x300 \
		--samples 8 -o 'docs/images/{stem}.jpg'
	$(BUILD)/rastra render tests/models/bearing.step --section z --dimensions --edges --occlusion --background white \
		--size 800x500 --zoom 1.15 --samples 8 -o docs/images/bearing.png

# With clang, so that this also holds a second compiler to the golden pictures. Kernels are slow to build like
# this, so of AVX2 and AVX-512 it takes only the wider that can run.
test-sanitizers:
	@$(MAKE) BUILD=$(BUILD)/sanitized CC=clang CFLAGS="$(SANITIZE) -Werror" WITHOUT=$(or $(CANNOT_RUN),avx2) check

test-threads:
	@$(MAKE) BUILD=$(BUILD)/threads CFLAGS="-O1 -g1 -fsanitize=thread -DUNDER_SANITIZER -DSMALL_KERNELS" WITHOUT="avx2 avx512" \
		$(addprefix $(BUILD)/threads/,rastra tests/unit)
	BUILD=$(BUILD)/threads tests/threads.sh

test-pixels test-pixels-short: all examples
	+@WITHOUT=$(CANNOT_RUN) tests/same-pixels.sh $(BUILD) $(if $(findstring short,$@),short)

test-install: all
	BUILD=$(BUILD) tests/run-scripts.sh install

# The folders for other systems are checked by their own builds.
OWN_C := $(filter-out src/platform/% src/javascript/%,$(call sources_in,src/*)) $(PLATFORM_SOURCES)
ALL_C := $(OWN_C) $(call sources_in,tests/* examples bench)
ALL_CODE := $(call sources_in,src/* tests/* examples bench) $(wildcard src/*/*.cc src/*/*.hh include/*.h include/*/*.h src/*/*.h src/*/*/*.h tests/*/*.h bench/*.h)
format:
	clang-format -i $(ALL_CODE)
	$(RUFF) format -q $(PYTHON_CODE)

TIDY_TARGETS := $(addprefix tidy/,$(ALL_C))
.PHONY: $(TIDY_TARGETS)
lint: all $(TIDY_TARGETS)
	@clang-tidy --quiet $(wildcard src/*/*.cc) -- $(CXX_FLAGS) 2> /dev/null
	@clang-format --dry-run --Werror $(ALL_CODE)
	@$(RUFF) format --check $(PYTHON_CODE) && $(RUFF) check $(PYTHON_CODE)
	@tests/check-layers.sh $(LIBRARY_OBJECTS)

$(TIDY_TARGETS): tidy/%: $(FONT)
	@clang-tidy --quiet $* -- $(SOURCE_FLAGS) -DCHECK_INVARIANTS -DWITH_DRACO -DWITH_TIFF -DWITH_GIF $(call headers_of,sdl2) 2> /dev/null

# The other instruction sets' kernels get the same warnings in the builds of test-pixels.
type-check: type-check-gcc type-check-clang
	@$(PYTHON) -m mypy
type-check-gcc type-check-clang: type-check-%: $(FONT)
	@$* -fsyntax-only -Werror $(SOURCE_FLAGS) $(call headers_of,sdl2) $(WARNINGS) $(OWN_C)

$(BUILD)/fuzz: $(call objects_of,$(call sources_in,tests/fuzz src/importer/three_mf) src/cli/diff/arrays.c \
		src/importer/zip.c src/importer/messages.c) $(LIBRARY_OBJECTS)
	$(call link_program,-fsanitize=fuzzer $(call libraries_of,expat libzip))

fuzzer:
	@packaging/dependencies.sh build fuzz
	@$(MAKE) BUILD=$(BUILD)/fuzzing CC=clang CFLAGS="$(SANITIZE) -fsanitize=fuzzer-no-link" WITHOUT=avx512 \
		CPPFLAGS=-DCHUNK_BYTES=60U $(BUILD)/fuzzing/fuzz

fuzz: $(FUZZ_TARGETS)
$(FUZZ_TARGETS): fuzz-%: fuzzer
	tests/fuzz/run.sh $(BUILD)/fuzzing $* $(FUZZ_SECONDS)
