// SPDX-License-Identifier: GPL-2.0-or-later
// Values on hover, and the budget slider. Every figure is already in the page.
"use strict";

const tip = document.createElement("div");

/**
 * @param {Element} element
 * @returns {number} its middle, in the window's coordinates
 */
function middleOf(element) {
	const box = element.getBoundingClientRect();

	return box.left + box.width / 2;
}

/**
 * @param {Iterable<Element>} elements
 * @param {string} name a class
 * @param {number} index the only one that gets it
 */
function single(elements, name, index) {
	Array.from(elements).forEach((element, i) => element.classList.toggle(name, i === index));
}

/** @param {Element} probe */
function showTip(probe) {
	const box = probe.getBoundingClientRect();
	const width = document.documentElement.clientWidth;

	tip.textContent = probe.getAttribute("data-tip");
	tip.hidden = false;
	/* At the right edge it would be measured as wrapped. */
	tip.style.left = "0";
	tip.style.left = `${Math.max(0, Math.min(box.right, width - tip.offsetWidth))}px`;
	tip.style.top = `${Math.max(0, box.top - tip.offsetHeight)}px`;
}

/** @param {SVGSVGElement} chart */
function addHover(chart) {
	const probes = Array.from(chart.querySelectorAll(".probe"));
	let current = -1;

	/** @param {number} index or -1 for none */
	function hover(index) {
		current = index;
		single(probes, "hovered", index);
		if (index < 0)
			tip.hidden = true;
		else
			showTip(probes[index]);
	}

	/** @param {PointerEvent} event */
	function follow(event) {
		const distances = probes.map(probe => Math.abs(middleOf(probe) - event.clientX));

		hover(distances.indexOf(Math.min(...distances)));
	}

	chart.addEventListener("pointermove", follow);
	chart.addEventListener("pointerdown", follow);
	chart.addEventListener("pointerleave", event => {
		if (event.pointerType !== "touch")
			hover(-1);
	});
	chart.addEventListener("blur", () => hover(-1));
	window.addEventListener("scroll", () => hover(-1));
	chart.addEventListener("keydown", event => {
		const step = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");

		if (!step)
			return;
		event.preventDefault();
		hover(Math.max(0, Math.min(current + step, probes.length - 1)));
	});
}

/** @param {Element} frontier */
function addSlider(frontier) {
	const input = /** @type {HTMLInputElement} */ (frontier.querySelector("input"));
	const steps = Array.from(frontier.querySelectorAll(".step"));

	function choose() {
		const index = input.valueAsNumber;

		steps.forEach((step, i) => step.toggleAttribute("hidden", i !== index));
		input.setAttribute("aria-valuetext", steps[index].getAttribute("data-budget") || "");
		single(frontier.querySelectorAll(".plans tbody tr"), "chosen", index);
		for (const chart of frontier.querySelectorAll(".chart"))
			single(chart.querySelectorAll(".probe"), "chosen", index);
	}

	input.addEventListener("input", choose);
	choose();
}

tip.className = "tip";
tip.hidden = true;
tip.setAttribute("role", "status");
document.body.append(tip);
document.querySelectorAll("svg").forEach(addHover);
document.querySelectorAll(".frontier").forEach(addSlider);
/* It could do nothing without this script. */
document.querySelectorAll(".slider").forEach(slider => slider.removeAttribute("hidden"));
