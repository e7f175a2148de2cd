# SPDX-License-Identifier: GPL-2.0-or-later
.PHONY: $(KERNELS:%=guest-%)
$(KERNELS:%=guest-%): guest-%: build/guest/%/ready

build/guest/%/ready: $(MODULE_SOURCES) | build/packages/guest
	tests/vm/prepare-modules $* $(@D)
	@touch $@
