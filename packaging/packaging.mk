# Installing, Debian packages, and the self-contained program.
PREFIX ?= /usr/local
LIBDIR ?= lib
ROOT = $(DESTDIR)$(PREFIX)
HEADERS := include/rastra.h $(wildcard include/rastra/*.h)

.PHONY: install uninstall deb static

$(BUILD)/rastra.1: $(BUILD)/rastra packaging/man-page.sh
	packaging/man-page.sh $< > $@

install: all $(BUILD)/rastra.1
	install -D -t "$(ROOT)/bin" $(PROGRAMS)
	install -D -m 644 -t "$(ROOT)/$(LIBDIR)" $(BUILD)/librastra.a $(BUILD)/$(SONAME)
	ln -sf $(SONAME) "$(ROOT)/$(LIBDIR)/librastra.so"
	for header in $(HEADERS); do install -D -m 644 $$header "$(ROOT)/$$header" || exit; done
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' packaging/rastra.pc.in > $(BUILD)/rastra.pc
	install -D -m 644 -t "$(ROOT)/$(LIBDIR)/pkgconfig" $(BUILD)/rastra.pc
	install -D -m 644 -t "$(ROOT)/share/man/man1" $(BUILD)/rastra.1
	install -D -m 644 packaging/completion.bash "$(ROOT)/share/bash-completion/completions/rastra"
	install -D -m 644 -t "$(ROOT)/share/thumbnailers" packaging/rastra.thumbnailer
	$(if $(WITH_SDL),install -D -m 644 -t "$(ROOT)/share/applications" packaging/rastra.desktop)

uninstall:
	cd "$(ROOT)" && rm -f $(addprefix bin/rastra,"" -view -import) $(HEADERS) \
		$(addprefix $(LIBDIR)/,librastra.a librastra.so $(SONAME) pkgconfig/rastra.pc) \
		$(addprefix share/,man/man1/rastra.1 bash-completion/completions/rastra thumbnailers/rastra.thumbnailer \
		applications/rastra.desktop)
	-rmdir "$(ROOT)/include/rastra"

deb:
	rm -rf $(BUILD)/deb
	$(MAKE) install PREFIX=/usr LIBDIR=lib/$(MACHINE) DESTDIR=$(abspath $(BUILD))/deb/all
	packaging/deb.sh $(BUILD) $(VERSION)

static: $(BUILD)/static/rastra
$(BUILD)/static/rastra: LIBS = $(call libraries_of,--static $(PACKAGES))
$(BUILD)/static/rastra: $(CLI_OBJECTS) $(BUILD)/librastra.a
	$(call link_program,-static -s)
