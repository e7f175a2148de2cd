# SPDX-License-Identifier: GPL-2.0-or-later
# Writes the larger inputs. All is in integers that a double holds exactly and
# that are printed with %.0f, so that every awk gives the same files.

function draw(n) {
	seed = seed * 48271 % 2147483647
	return seed % n
}

# Low numbers are the likelier.
function skewed(n) {
	return draw(1 + draw(1 + draw(n)))
}

function traces(    i) {
	print "time,op,offset,size" >"disk.csv"
	for (i = 0; i < 6000; i++) {
		printf "%.0f,%s,%.0f,%.0f\n", int(i / 10), draw(5) ? "R" : "W",
		       16384 * skewed(600), 4096 * (1 + draw(4)) >"disk.csv"
		print skewed(500) >"keys.txt"
		print i % 300 >"scan.txt"
		print (int(i / 500) % 2 ? 100 + i % 250 : draw(10)) >"phases.txt"
		printf " %s %08x,8\n", draw(4) ? "L" : "S",
		       65536 + 64 * skewed(900) >"hot.lackey"
		printf " L %08x,8\n", 65536 + 64 * (i % 320) >"loop.lackey"
	}
}

function band(number, samples, weight,    left, i, count, groups) {
	left = samples
	for (i = 16; i; i--) {
		count = i > 1 ? int(left * (90 + draw(21)) / (100 * i)) : left
		groups = groups sprintf(",%.0f", count * weight)
		left -= count
	}
	return sprintf("[%.0f,%.0f,0%s]", number, samples, groups)
}

# Distances fill the octaves of pages from 2^low to 2^high, and each octave has
# 'percent' of the samples of the one before.
function counts(cache_mib, low, high, samples, percent, weight,
		octave, step, top, distances, times, bands, all, first, misses) {
	misses = 2 ^ high
	for (octave = low; octave < high; octave++) {
		for (step = 1; step <= 2; step++) {
			top = 2 ^ octave * (2 + step) / 2
			distances = distances sprintf(",[%.0f,%.0f,%.0f,0]",
				top - 2 ^ octave / 32 + 1, top, samples * weight)
			times = times sprintf(",[%.0f,%.0f,%.0f]",
				2 * top - 2 ^ octave / 16 + 1, 2 * top, samples * weight)
			if (top > 256 * cache_mib)
				misses += samples * weight
		}
		bands = bands band(octave - 4, 2 * samples, weight) ","
		all += 2 * samples
		samples = int(samples * percent / 100)
	}
	first = 2 ^ high / weight
	all += first
	references = all * weight
	return sprintf("\"reads\":%.0f,\"writes\":0,\"faults\":0,\"direct\":0,", references) \
	       sprintf("\"added\":%.0f,\"evicted\":0,\"slotless\":0,", misses) \
	       sprintf("\"sampled_added\":%.0f,\"sampled_hits\":%.0f,\"sampled_misses\":%.0f,",
		       misses, references - misses, misses) \
	       sprintf("\"samples\":%.0f,\"sampled\":%.0f,\"thinned\":0,\"lost\":0,", all, references) \
	       sprintf("\"first_touches\":[%.0f,0],", 2 ^ high) \
	       "\"distance\":[" substr(distances, 2) "],\"reuse_time\":[" substr(times, 2) \
	       "],\"band\":[" bands band(40, first, weight) "]"
}

function subject(name, cache_mib, anonymous_mib, low, high, samples, percent, weight,
		 rows) {
	rows = counts(cache_mib, low, high, samples, percent, weight)
	return sprintf("{\"kind\":\"%s\",\"name\":\"%s\",\"seconds\":3600.0,",
		       name == "/" ? "host" : "cgroup", name) \
	       sprintf("\"memory\":{\"cache_bytes\":%.0f,\"anonymous_bytes\":%.0f,",
		       cache_mib * 2 ^ 20, anonymous_mib * 2 ^ 20) \
	       "\"mapped_bytes\":0,\"shmem_bytes\":0,\"kernel_bytes\":16777216,\"limit_bytes\":0," \
	       "\"host_free_bytes\":268435456,\"host_total_bytes\":17179869184}," \
	       "\"filesystems\":[{\"path\":\"/srv\",\"type\":\"ext4\",\"medium\":\"disk\"," \
	       "\"size_bytes\":4000000000000,\"used_bytes\":1500000000000," \
	       sprintf("\"references\":%.0f}],", references) "\"counts\":{" rows "}}"
}

function profile(subjects) {
	return "\"format\":\"cachefit-profile\",\"version\":1,\"source\":\"page-cache\"," \
	       "\"unit_bytes\":4096,\"recorded_at\":\"2024-03-05T12:00:00Z\",\"kernel\":\"6.1.0\"," \
	       "\"cgroup_mount\":\"/sys/fs/cgroup\",\"zfs_accesses\":0,\"subjects\":[" subjects "]}"
}

# An hour of a server. The host's curve is not made from its cgroups' curves.
function server(load, reach,    text) {
	text = subject("/", 12000, 3600, 14, reach, 250 * load, 80, 4096)
	text = text "," subject("/system.slice/db.service", 9000, 2048, 16, reach - 1, 170 * load, 85, 4096)
	text = text "," subject("/system.slice/web.service", 2000, 1024, 12, 19, 200 * load, 60, 2048)
	text = text "," subject("/batch/<b>\\\"a,b\\\" & caf\\u00e9", 1000, 256, 20, 21, 40 * load, 100, 4096)
	return profile(text)
}

# Four hours of a Saturday and of a Monday. The busiest is not the peak.
function windows(    i, start) {
	for (i = 0; i < 8; i++) {
		start = 1709384400 + int(i / 4) * 2 * 86400 + i % 4 * 3600
		printf "{\"window\":{\"start_s\":%.0f,\"end_s\":%.0f,\"interval_s\":3600},%s\n",
		       start, start + 3600,
		       server(60 + 5 * i, i == 5 ? 25 : 22) >"week.json"
	}
}

BEGIN {
	seed = 1
	traces()
	print "{" server(100, 25) >"host.json"
	windows()
	print "{" profile(subject("/", 12000, 3600, 18, 22, 4, 75, 2 ^ 21)) >"sparse.json"
}
