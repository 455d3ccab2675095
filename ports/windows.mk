# The settings of the cross-build for Windows.
CROSS := x86_64-w64-mingw32
override CC := $(CROSS)-gcc-posix
override CXX := $(CROSS)-g++-posix
override AR := $(CROSS)-ar
PLATFORM_FOLDERS := windows generic
OTHER_FLAGS := -O2
MORE_OF_ZLIB := gz*.c
include ports/libraries.mk

# gcc does not align its stack for AVX on Windows, so the assembler turns every aligned move into an unaligned one.
override KERNEL_FLAGS := -fno-tree-loop-distribute-patterns -Wa,-muse-unaligned-vector-move
override CPPFLAGS += -D_WIN32_WINNT=0x0601 -D__USE_MINGW_ANSI_STDIO -DSDL_MAIN_HANDLED \
	$(addprefix -isystem ,$(OTHERS)/include/SDL2 $(SOURCES)/draco/src)
# gcc holds formats to Microsoft's printf, which is not the one that is linked.
override CFLAGS += -Wno-format
C_ONLY_FLAGS := -include platform/windows/prelude.h
override LDFLAGS += -static -s -Wl,--stack,8388608 -L$(OTHERS)/lib
override SYSTEM_LIBS := -pthread
override IMPORTER_PACKAGES :=
override WITH_TIFF := yes
override WITH_DRACO := yes

SDL_LIBS := -lSDL2 -lgdi32 -lwinmm -limm32 -lole32 -loleaut32 -lversion -luuid -lsetupapi -ldinput8
SHIPPED := $(addprefix $(OUT)/,rastra.exe rastra-view.exe rastra-import.exe rastra.dll)

# WITHOUT is compiled in, and CI leaves out more than a release may. So a change to it builds the objects again.
LEFT_OUT := $(BUILD)/without$(subst $() ,,$(addprefix -,$(sort $(WITHOUT)))).stamp
$(LEFT_OUT):
	@mkdir -p $(@D) && rm -f $(@D)/without*.stamp && touch $@
$(shell find $(BUILD)/obj/src $(BUILD)/obj/tests -name '*.o' 2> /dev/null): $(LEFT_OUT)

.PHONY: windows-files windows-tests
windows-files: $(LEFT_OUT) $(SHIPPED)
windows-tests: $(BUILD)/tests/unit.exe $(patsubst %.c,$(BUILD)/%.exe,$(wildcard examples/*.c))

.SECONDEXPANSION:
$(OUT)/rastra.dll: $$(LIBRARY_OBJECTS) $(LIBS)
	@{ echo EXPORTS; grep -ho 'rastra_[a-z_]*(' include/rastra/*.h | tr -d '(' | sort -u; } > $(BUILD)/rastra.def
	$(call link_program,-shared $(BUILD)/rastra.def -Wl$(comma)--out-implib=$(OUT)/rastra.lib)

$(OUT)/rastra.exe: $$(CLI_OBJECTS) $(LIBS) | $(OUT)/rastra.dll
	$(call link_program,$(OUT)/rastra.lib)

$(OUT)/rastra-view.exe: $$(VIEWER_OBJECTS) $$(SHARED_CLI_OBJECTS) $(LIBS) | $(OUT)/rastra.dll
	$(call link_program,$(OUT)/rastra.lib $(SDL_LIBS))

$(OUT)/rastra-import.exe: $$(IMPORTER_OBJECTS) $$(PLATFORM_OBJECTS) $$(LIBRARY_OBJECTS) $(LIBS)
	$(call link_program,$(if $(filter assimp,$(WITHOUT)),,-lassimp) -ldraco -ltiff -ljpeg -lstdc++)

$(BUILD)/examples/%.exe: $(BUILD)/obj/examples/%.o $(LIBS) | $(OUT)/rastra.dll
	$(call link_program,$(OUT)/rastra.lib)

$(BUILD)/tests/unit.exe: $$(UNIT_OBJECTS) $$(VIEWER_LOGIC) $$(LIBRARY_OBJECTS) $(LIBS)
	$(call link_program,-lcmocka-static)
