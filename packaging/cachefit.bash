# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Bash completion. 'cachefit --complete' lists the commands, and with one of them
# its options, each with the name of its value and any choices.

_cachefit_offer() {
	mapfile -t COMPREPLY < <(compgen -W "${1//|/ }" -- "$2")
}

# A cgroup's name is its owner's text, so it never passes through compgen -W.
_cachefit_offer_cgroups() {
	local root path

	root=$(findmnt -fnt cgroup2 -o TARGET)/
	[[ $root != / ]] || return
	[[ $1 != "$root"* ]] || root=
	while IFS= read -r path; do
		COMPREPLY+=("${path#"$root"}/")
	done < <(compgen -d -- "$root$1")
	compopt -o filenames -o nospace 2>/dev/null
}

# _cachefit_values VALUE CHOICES WORD
_cachefit_values() {
	local done=${3%"${3##*,}"}

	case $1 in
	FILE) _filedir ;;
	DIR) _filedir -d ;;
	PATH) _cachefit_offer_cgroups "$3" ;;
	PID) _pids ;;
	*)
		# Only the last item of a list, such as lru,ar, is open.
		_cachefit_offer "$2" "${3#"$done"}"
		COMPREPLY=("${COMPREPLY[@]/#/"$done"}")
		;;
	esac
}

_cachefit() {
	# shellcheck disable=SC2034 # _init_completion sets them all
	local cur prev words cword split options operands option value choices i

	_init_completion -s || return
	if ((cword == 1)) || [[ $prev == help ]]; then
		_cachefit_offer "$("$1" --complete) --help --version" "$cur"
		return
	fi
	for ((i = 2; i < cword; i++)); do
		if [[ ${words[i]} == -- && ${words[1]} == record ]]; then
			_command_offset $((i + 1))
			return
		fi
	done

	while read -r option value choices; do
		if [[ $option == operand ]]; then
			operands=$choices
		elif [[ $option == "$prev" && $value ]]; then
			_cachefit_values "$value" "$choices" "$cur"
			return
		elif [[ $option == -* ]]; then
			options+=" $option"
		fi
	done < <("$1" --complete "${words[1]}")
	if [[ $cur == -* ]]; then
		_cachefit_offer "$options" "$cur"
	elif [[ $operands ]]; then
		_cachefit_offer "$operands" "$cur"
	else
		_filedir
	fi
}

complete -F _cachefit cachefit
