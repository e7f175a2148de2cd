// SPDX-License-Identifier: GPL-2.0-or-later
// Put at the head of a report, this uses it, and leaves what it saw as JSON.
"use strict";

const faults = [];
const all = (selector, root = document) => Array.from(root.querySelectorAll(selector));
const texts = selector => all(selector).map(element => element.innerText).join("\n");

window.addEventListener("error", event => faults.push(event.message));
document.addEventListener("securitypolicyviolation", event => faults.push(event.blockedURI));

/* Points at the tick of the x axis that has this label. */
function hoverOver(chart, label) {
	const tick = all("text.middle", chart).find(text => text.textContent === label);
	const box = tick.getBoundingClientRect();

	chart.dispatchEvent(new PointerEvent("pointermove", { clientX: box.left + box.width / 2 }));
	const shown = all(".tip:not([hidden])").map(tip => tip.innerText).join();

	chart.dispatchEvent(new PointerEvent("pointerleave"));
	return shown;
}

/* Reads a shape's heights at that tick against the grid, as a person would. */
function readOff(chart, shape, label) {
	const x = all("text.middle", chart).find(text => text.textContent === label).x.baseVal[0].value;
	const grid = all(".grid", chart).map(line => line.getBBox()).filter(box => !box.height);
	const bottom = grid[0].y, top = grid[grid.length - 1].y;

	return Array.from(chart.querySelector(shape).points)
		.filter(point => Math.abs(point.x - x) < 0.11)
		.map(point => (bottom - point.y) / (bottom - top));
}

function slide(input) {
	const seen = [];

	for (let i = 0; i <= input.max; i++) {
		input.value = i;
		input.dispatchEvent(new Event("input"));
		seen.push({
			budget: input.getAttribute("aria-valuetext"),
			text: texts(".step:not([hidden]) p"),
			row: texts(".plans .chosen"),
			marks: all(".by-budget .chosen").map(probe => probe.dataset.tip).join("\n"),
		});
	}
	input.value = input.defaultValue;
	input.dispatchEvent(new Event("input"));
	return seen;
}

window.addEventListener("load", () => {
	const curve = document.querySelector(".curve");
	const output = document.createElement("template");

	output.id = "seen";
	output.dataset.json = btoa(unescape(encodeURIComponent(JSON.stringify({
		faults,
		title: document.title,
		sections: all("section").map(section => section.id).join(" "),
		scripts: document.scripts.length,
		foreign: all("[src], [href]:not([href^='#']), [onerror], img, link").length,
		overflow: document.documentElement.scrollWidth > window.innerWidth,
		recommendation: texts("#recommendation"),
		shares: texts(".shares tbody tr"),
		line: readOff(curve, ".line", "16 MiB"),
		band: readOff(curve, ".band", "16 MiB"),
		tip: hoverOver(curve, "16 MiB"),
		tipsLeft: all(".tip:not([hidden])").length,
		steps: slide(document.querySelector("input")),
	}))));
	document.body.append(output);
});
