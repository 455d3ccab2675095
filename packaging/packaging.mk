# Installing, Debian packages, and the self-contained program.
PREFIX ?= /usr/local
LIBDIR ?= lib
ROOT = $(DESTDIR)$(PREFIX)
HEADERS := include/rastra.h $(wildcard include/rastra/*.h)

# A staged install leaves the system's caches to its package, and one that is not root's cannot reach them.
ifeq ($(DESTDIR)$(shell id -u),0)
refresh_caches = PATH="$$PATH:/sbin" ldconfig; update-mime-database "$(ROOT)/share/mime" 2> /dev/null || true
else ifeq ($(DESTDIR),)
refresh_caches = echo "For programs that link librastra, run ldconfig as root, or put $(ROOT)/$(LIBDIR) on LD_LIBRARY_PATH."
endif

.PHONY: install uninstall deb static python-package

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
	install -D -m 644 packaging/rastra-mime.xml "$(ROOT)/share/mime/packages/rastra.xml"
	@$(refresh_caches)

uninstall:
	cd "$(ROOT)" && rm -f $(addprefix bin/rastra,"" -view -import -cad) $(HEADERS) \
		$(addprefix $(LIBDIR)/,librastra.a librastra.so $(SONAME) pkgconfig/rastra.pc) \
		$(addprefix share/,man/man1/rastra.1 bash-completion/completions/rastra thumbnailers/rastra.thumbnailer \
		applications/rastra.desktop mime/packages/rastra.xml)
	-rmdir "$(ROOT)/include/rastra"

deb:
	rm -rf $(BUILD)/deb
	$(MAKE) install PREFIX=/usr LIBDIR=lib/$(MACHINE) DESTDIR=$(abspath $(BUILD))/deb/all
	packaging/deb.sh $(BUILD) $(VERSION)

static:
	@$(MAKE) PORT=static BUILD=$(BUILD)/static $(BUILD)/static/rastra
	@test "$$(wc -c < $(BUILD)/static/rastra)" -lt 4000000 || { echo "$(BUILD)/static/rastra has grown past 4 MB" >&2; exit 1; }

# The Python package as it is installed, with the library, the importer and all that they load inside. The older kind of
# search path is used, since only that one also holds for the libraries' own libraries.
PACKAGE := $(BUILD)/python/rastra
BUNDLED := -s -Wl,--disable-new-dtags,-rpath,'$$ORIGIN/libraries'
python-package: $(LIBRARY_OBJECTS) $(if $(WITH_ASSIMP),$(IMPORTER_OBJECTS) $(PLATFORM_OBJECTS))
	@rm -rf $(BUILD)/python && mkdir -p $(BUILD)/python
	@cp -r src/python/rastra $(BUILD)/python
	@cp src/image/font/LICENSE $(PACKAGE)/font.licence.txt
	@$(LINK) $(BUNDLED) -shared $(LIBRARY_OBJECTS) $(LIBS) $(SYSTEM_LIBS) -o $(PACKAGE)/$(SONAME)
	@$(if $(WITH_ASSIMP),$(LINK) $(BUNDLED) $^ $(IMPORTER_LIBS) $(LIBS) $(SYSTEM_LIBS) -o $(PACKAGE)/rastra-import)
	@packaging/bundle-libraries.sh $(PACKAGE)/libraries $(PACKAGE)/$(SONAME) $(if $(WITH_ASSIMP),$(PACKAGE)/rastra-import)
