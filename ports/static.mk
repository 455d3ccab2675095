# The settings of the static program, which is held under 4 MB. So it has no AVX-512, and only its busiest code is
# compiled for speed.
override WITHOUT += avx512
override CFLAGS := -Os -fno-asynchronous-unwind-tables -ffunction-sections -fdata-sections $(filter -Werror,$(CFLAGS))
override LDFLAGS += -static -s -Wl,--gc-sections
override LIBS = $(call libraries_of,--static $(PACKAGES))

FAST := avx2 neon $(addprefix src/,base geometry image pipeline $(addprefix formats/,io model obj stl ply))
$(foreach folder,$(FAST),$(BUILD)/obj/$(folder)/%.o): override CFLAGS += -O2
$(BUILD)/obj/src/formats/image/stb_reader.o: override CFLAGS += -O2
$(BUILD)/obj/portable/%.o: override CFLAGS += -DSMALL_KERNELS
