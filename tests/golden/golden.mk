# SPDX-License-Identifier: GPL-2.0-or-later
# What each command prints and writes, against a saved copy. tests.mk includes this.

.PHONY: check-golden golden

check-golden: all
	tests/run-suite build tests/golden/run

golden: all
	GOLDEN_RENEW=1 tests/run-suite build tests/golden/run
