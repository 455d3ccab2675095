# The benchmarks. docs/performance.md has their method.
THREADS ?= $(shell nproc)
.PHONY: bench bench-loading

$(BUILD)/bench: $(call objects_of,$(filter-out bench/write_%.c,$(call sources_in,bench))) $(BUILD)/librastra.a
	$(call link_program,-lOSMesa)

$(BUILD)/write-sheet $(BUILD)/write-cloud: $(BUILD)/write-%: $(BUILD)/obj/bench/write_%.o
	$(call link_program)

bench:
	@packaging/dependencies.sh build bench
	@$(MAKE) $(BUILD)/bench
	@$(BUILD)/bench $(THREADS) $(BUILD)/bench.svg $(ISA)

bench-loading:
	@packaging/dependencies.sh build bench
	@$(MAKE) $(BUILD)/rastra $(BUILD)/write-sheet $(BUILD)/write-cloud
	@bench/loading.sh $(BUILD)
