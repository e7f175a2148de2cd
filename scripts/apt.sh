# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# What the set-up scripts share: apt, and the cache of unpacked packages.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/cachefit

# apt does not share, and make runs jobs side by side.
alone() {
	mkdir -p "$cache"
	flock "$cache/lock" "$@"
}

apt_as_root() {
	local sudo=()

	((EUID == 0)) || sudo=(sudo)
	alone "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get -qq -y -o DPkg::Lock::Timeout=300 "$@" </dev/null >&2
}

# first_dependency PACKAGE PATTERN
first_dependency() {
	LC_ALL=C alone apt-cache depends "$1" |
		awk -v want="$2" '$1 == "Depends:" && $2 ~ want && !seen++ {
			print $2 } END { exit !seen }' && return
	echo "apt knows no package $1 that depends on $2: check its sources" >&2
	return 1
}

# Downloads packages into the current folder, and installs nothing.
download() {
	alone apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$@" >&2
}

# cached NAME FUNCTION: prints the cache folder NAME. If there is none yet,
# FUNCTION fills it first. It appears whole or not at all.
cached() {
	local folder=$cache/$1

	(
		mkdir -p "$cache"
		exec 9>"$folder.lock"
		flock 9
		[[ -d $folder ]] && exit
		echo "Fetching $1 into $cache" >&2
		# Stale lists name versions that the mirror has dropped.
		apt_as_root update || echo "Using the old package lists" >&2
		rm -rf "$folder.part"
		mkdir "$folder.part"
		cd "$folder.part" || exit
		"$2" "$folder"
		mv "$folder.part" "$folder"
	)
	echo "$folder"
}
