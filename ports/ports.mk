# The builds for other systems. Each runs make again, with the settings in the file of its name. docs/ports.md has more.
PORTS ?= $(BUILD)/ports
C_LIBRARIES := zlib libyaml jansson libwebp libzstd bzip2 expat giflib
# Assimp takes longer to build than all the rest, and WITHOUT=assimp leaves it out.
WINDOWS_LIBRARIES := $(filter-out $(WITHOUT),libjpeg-turbo tiff draco assimp libsdl2)
port = $(MAKE) PORT=$(1) PORTS=$(PORTS) BUILD=$(PORTS)/$(2) OUT=$(BUILD)/$(1)

.PHONY: port-sources windows test-windows bench-windows macos
port-sources:
	@packaging/dependencies.sh build ports
	@ports/fetch-sources.sh $(PORTS)/sources $(C_LIBRARIES)

windows: port-sources
	@packaging/dependencies.sh windows
	@ports/fetch-sources.sh $(PORTS)/sources $(WINDOWS_LIBRARIES)
	@ports/windows-libraries.sh $(PORTS)/sources $(PORTS)/windows/others $(WINDOWS_LIBRARIES)
	+@$(call port,windows,windows) windows-files
	@ports/pack-windows.sh $(BUILD) $(VERSION) $(addprefix $(PORTS)/sources/,$(C_LIBRARIES) $(WINDOWS_LIBRARIES))

test-windows: windows
	@ports/fetch-sources.sh $(PORTS)/sources cmocka
	@ports/windows-libraries.sh $(PORTS)/sources $(PORTS)/windows/others cmocka
	+@$(call port,windows,windows) windows-tests
	@BUILD=$(BUILD) PORTS=$(PORTS) WITHOUT="$(WITHOUT)" tests/under-wine.sh

# Zig is a C compiler that brings the headers and the libraries of macOS and of WebAssembly with it.
export ZIG ?= $(abspath $(PORTS))/zig/bin/zig
export ZIG_GLOBAL_CACHE_DIR ?= $(abspath $(PORTS))/zig-cache
export ZIG_LOCAL_CACHE_DIR ?= $(ZIG_GLOBAL_CACHE_DIR)
$(abspath $(PORTS))/zig/bin/zig:
	@command -v micromamba > /dev/null || { echo "This needs Zig 0.15: give its path as ZIG=, or install micromamba." >&2; exit 1; }
	micromamba create -qy -p $(abspath $(PORTS))/zig -c conda-forge zig=0.15.2

MACOS_PROCESSORS ?= aarch64 x86_64
macos: port-sources $(ZIG)
	+@for processor in $(MACOS_PROCESSORS); do $(call port,macos,macos-$$processor) macos-files || exit; done

# TypeScript and the other tools for JavaScript are kept beside the build.
NODE_TOOLS := $(PORTS)/node/node_modules
$(NODE_TOOLS): ports/node/package.json ports/node/package-lock.json
	@command -v npm > /dev/null || { echo "This needs Node 20 or later, with npm." >&2; exit 1; }
	@mkdir -p $(@D) && cp $^ $(@D)
	@cd $(@D) && npm ci --silent --ignore-scripts --no-audit --no-fund && touch node_modules

.PHONY: wasm npm web serve test-javascript lint-javascript bench-javascript
wasm: port-sources $(ZIG)
	+@$(call port,wasm,wasm) $(PORTS)/wasm/rastra.wasm

npm: wasm $(NODE_TOOLS)
	@ports/pack-npm.sh $(BUILD) $(PORTS) $(VERSION) $(addprefix $(PORTS)/sources/,$(C_LIBRARIES))

web: npm
	@rm -rf $(BUILD)/web && mkdir -p $(BUILD)/web/examples
	@cp src/web/* $(BUILD)/web
	@cp -r $(PORTS)/package $(BUILD)/web/rastra
	@cp scenes/assets/tentacle.glb scenes/assets/knot.splat scenes/assets/gear.stl scenes/shaders/ripples.frag \
		scenes/web/* $(BUILD)/web/examples
	@echo "Wrote $(BUILD)/web. Any file server can show it."

serve: web
	@node tools/serve.js $(BUILD)/web

test-javascript: web
	@packaging/dependencies.sh test browser
	@BUILD=$(BUILD) PORTS=$(PORTS) tests/javascript/run.sh

bench-javascript: npm $(BUILD)/rastra
	@packaging/dependencies.sh browser
	@node bench/javascript.js $(BUILD) $(PORTS)

bench-windows: windows $(BUILD)/rastra
	@packaging/dependencies.sh wine
	@bench/windows.sh $(BUILD) $(PORTS)

lint-javascript: $(NODE_TOOLS)
	@ports/node/lint.sh $(PORTS)/node
