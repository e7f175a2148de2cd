# SPDX-License-Identifier: GPL-2.0-or-later
project = "cachefit"
highlight_language = "none"
