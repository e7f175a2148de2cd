# SPDX-License-Identifier: GPL-2.0-or-later
# Copies seen/NAME to masked/NAME without what varies from run to run.
# 'started' and 'ended' are the times, in UTC, between which the cases ran.

# libm's variants for different processors disagree in the last bits.
function rounded(number,    digits) {
	digits = number
	sub(/e.*/, "", digits)
	sub(/\./, "", digits)
	sub(/^0+/, "", digits)
	if (length(digits) <= 9)
		return number
	number = sprintf(number + 0 < 1e8 ? "%.9g" : "%.0f", number)
	return number ~ /[.e]/ ? number : number ".0"
}

function mask_numbers(rest,    done, word) {
	while (match(rest, /[0-9]+\.[0-9]+(e[-+]?[0-9]+)?|[0-9-]+T[0-9:]+Z/)) {
		word = substr(rest, RSTART, RLENGTH)
		if (word !~ /Z/)
			word = rounded(word)
		else if (word >= started && word <= ended)
			word = "NOW"
		done = done substr(rest, 1, RSTART - 1) word
		rest = substr(rest, RSTART + RLENGTH)
	}
	return done rest
}

FNR == 1 {
	close(copy)
	copy = FILENAME
	sub(/^seen/, "masked", copy)
	embedded = 0
}

# The report's style sheet and script are source files.
/^<\/(style|script)>$/ { embedded = 0 }
embedded { next }
/^<(style|script)>$/ { embedded = 1 }

{
	if (after_heading)
		sub(/[0-9]+ [A-Z][a-z]+ [0-9]+/, "TODAY")
	after_heading = /^<h1>/
	gsub(/cachefit [0-9]+\.[0-9]+\.[0-9]+/, "cachefit VERSION")
	line = mask_numbers($0)
	# Nobody could read the diff of a profile or a chart on one line.
	if (line ~ /^[{].*"cachefit-profile"/)
		gsub(/,"/, ",\n\"", line)
	else if (line ~ /^</ && length(line) > 400)
		gsub(/></, ">\n\t<", line)
	print line >copy
}
