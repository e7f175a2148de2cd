# SPDX-License-Identifier: GPL-2.0-or-later
# The assembler embeds these, so the compiler does not list them.

build/obj/user/report/html/page.o build/asan/user/report/html/page.o: \
	user/report/html/report.css user/report/html/report.js
