// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/json/warnings.h"
#include "util/json.h"

void put_warnings(json_t *result, const struct diag *diag)
{
	static const char *const severities[] = {
		[SEV_INFO] = "info",
		[SEV_WARNING] = "warning",
		[SEV_CRITICAL] = "critical",
	};
	json_t *texts = json_array(), *details = json_array();
	size_t i;

	for (i = 0; i < diag->nr_warnings; i++) {
		const struct warning *warning = &diag->warnings[i];

		json_add(texts, json_string(warning->text));
		json_add(details,
			 json_pack("{s:s, s:s, s:s?, s:s}", "code",
				   warning->code, "severity",
				   severities[warning->severity], "subject",
				   warning->subject, "message", warning->text));
	}
	json_put(result, "warnings", texts);
	json_put(result, "warning_details", details);
}
