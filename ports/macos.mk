# The settings of the cross-build for macOS, with Zig's compiler. The build's folder is named for the processor.
PROCESSOR := $(patsubst macos-%,%,$(notdir $(BUILD)))
override CC := $(ZIG) cc -target $(PROCESSOR)-macos.11.0
override AR := $(ZIG) ar
override MACHINE := $(PROCESSOR)-macos
override KERNEL_FLAGS :=
# Before macOS 12.2 a signal can damage the mask registers of AVX-512, as Go's issue 49233 tells.
override WITHOUT += avx512
OTHER_FLAGS := $(or $(filter -O% -g0,$(CFLAGS)),-O2) -fno-sanitize=undefined
EXPAT_ENTROPY := -DHAVE_ARC4RANDOM_BUF
include ports/libraries.mk

override CPPFLAGS += -D_DARWIN_C_SOURCE
override CFLAGS += -fno-sanitize=undefined $(ZIG_WARNINGS)
override LINK = $(CC) $(LDFLAGS)
# macOS has iconv, but Zig has no stub to link it by.
override SYSTEM_LIBS := ports/libiconv.tbd

.PHONY: macos-files
macos-files: $(OUT)/$(PROCESSOR)/rastra $(OUT)/$(PROCESSOR)/librastra.dylib

.SECONDEXPANSION:
$(OUT)/$(PROCESSOR)/librastra.dylib: $$(LIBRARY_OBJECTS) $(LIBS)
	$(call link_program,-shared -Wl$(comma)-install_name$(comma)@rpath/librastra.dylib)

$(OUT)/$(PROCESSOR)/rastra: $$(CLI_OBJECTS) $(LIBS) | $(OUT)/$(PROCESSOR)/librastra.dylib
	$(call link_program,-L$(@D) -lrastra -Wl$(comma)-rpath$(comma)@executable_path)
