# The C libraries that a port needs, compiled from their sources into one archive. A port's own file includes this.
SOURCES := $(PORTS)/sources
OTHERS := $(BUILD)/others
from = $(wildcard $(addprefix $(SOURCES)/$(1)/,$(2)))
OTHER_SOURCES := \
	$(call from,zlib,adler32.c crc32.c compress.c deflate.c inf*.c trees.c uncompr.c zutil.c $(MORE_OF_ZLIB)) \
	$(call from,libyaml/src,api.c reader.c scanner.c parser.c) \
	$(call from,jansson/src,*.c) \
	$(call from,libwebp,sharpyuv/*.c $(addprefix src/,dec/*.c dsp/*.c enc/*.c mux/*.c utils/*.c)) \
	$(call from,libzstd/lib,common/*.c decompress/*.c) \
	$(call from,bzip2,blocksort.c bzlib.c compress.c crctable.c decompress.c huffman.c randtable.c) \
	$(call from,expat/expat/lib,xmlparse.c xmlrole.c xmltok.c) \
	$(call from,giflib,egif_lib.c gif_err.c gif_hash.c gifalloc.c openbsd-reallocarray.c)
OTHER_HEADERS := $(addprefix -isystem ,$(OTHERS)/include \
	$(addprefix $(SOURCES)/,zlib libyaml/include jansson/src libwebp/src libzstd/lib bzip2 expat/expat/lib giflib))

# An enum is how the project names a constant, which the clang in Zig does not like in arithmetic with floats.
ZIG_WARNINGS := -Wno-enum-float-conversion -Wno-unused-command-line-argument

override PACKAGES :=
override WITH_ZSTD := yes
override WITH_BZIP2 := yes
override WITH_GIF := yes
override WITH_CAD :=
override MOVIE_LIBS :=
override LIBS := $(OTHERS)/libothers.a
override CPPFLAGS += $(OTHER_HEADERS) -DXML_STATIC -DYAML_DECLARE_STATIC -DBZ_EXPORT -DHAVE_UNISTD_H

# What their own configure scripts would find. Jansson has a name that Rastra has too.
$(OTHERS)/zlib/%: SETTINGS = -Dfdopen=fdopen
$(OTHERS)/libyaml/%: SETTINGS = -DYAML_VERSION_STRING='"0.2"' $(foreach part,MAJOR MINOR PATCH,-DYAML_VERSION_$(part)=0)
$(OTHERS)/jansson/%: SETTINGS = -DHAVE_STDINT_H -DHAVE_ATOMIC_BUILTINS -Dutf8_encode=jansson_utf8_encode
$(OTHERS)/libwebp/%: SETTINGS = -I$(SOURCES)/libwebp
$(OTHERS)/libzstd/%: SETTINGS = -DZSTD_DISABLE_ASM -DZSTD_TRACE=0 -DZSTD_LEGACY_SUPPORT=0
$(OTHERS)/bzip2/%: SETTINGS = -DBZ_NO_STDIO
$(OTHERS)/expat/%: SETTINGS = -DBYTEORDER=1234 -DXML_NS -DXML_DTD -DXML_CONTEXT_BYTES=1024 $(EXPAT_ENTROPY)

CONFIGURED := $(OTHERS)/include/jansson_config.h
$(CONFIGURED):
	@mkdir -p $(@D) && touch $(@D)/expat_config.h $(@D)/jansson_private_config.h
	@sed -e 's/@json_inline@/inline/; s/@json_have_[a-z_]*@/1/' $(SOURCES)/jansson/src/jansson_config.h.in > $@
need-packages: $(CONFIGURED)

$(OTHERS)/%.o: $(SOURCES)/%.c $(CONFIGURED)
	@mkdir -p $(@D)
	@$(CC) -w -DNDEBUG $(OTHER_FLAGS) $(OTHER_HEADERS) -DXML_STATIC -DYAML_DECLARE_STATIC -DBZ_EXPORT -DHAVE_UNISTD_H $(SETTINGS) -c $< -o $@

$(LIBS): $(OTHER_SOURCES:$(SOURCES)/%.c=$(OTHERS)/%.o) $(BUILD)/obj/ports/bzip2_failure.o
	@echo "  AR  $@"
	@rm -f $@ && $(AR) qcs $@ $^
