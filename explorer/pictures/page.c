#include "explorer/pictures/picture.h"

static const char HEAD[] =
    "<!doctype html>\n"
    "<html lang='en'>\n"
    "<meta charset='utf-8'>\n"
    "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
    "<title>The graph's structure</title>\n"
    "<style>\n"
    "body { margin: 0; height: 100vh; display: flex; flex-direction: column; font: 14px system-ui "
    "}\n"
    "header { padding: 6px 10px; border-bottom: 1px solid #ccc }\n"
    "svg { flex: 1; min-height: 0; width: 100%; height: 100%; cursor: grab; touch-action: none; "
    "user-select: none }\n"
    ".faded { opacity: 0.25 }\n"
    ".found { fill: #d00 }\n"
    "</style>\n"
    "<header>\n"
    "<input type='search' placeholder='Find a class or property' aria-label='Search' size='28'>\n"
    "<button id='in' aria-label='Zoom in'>+</button> <button id='out' aria-label='Zoom "
    "out'>−</button>\n"
    "<button id='fit'>Fit</button> <output></output>\n"
    "</header>\n";

static const char SCRIPT[] =
    "<script>\n"
    "const find = selector => document.querySelector(selector);\n"
    "const svg = find('svg'), view = svg.viewBox.baseVal, whole = svg.getAttribute('viewBox');\n"
    "function zoom(factor, x = view.x + view.width / 2, y = view.y + view.height / 2) {\n"
    "  view.x = x + (view.x - x) / factor;\n"
    "  view.y = y + (view.y - y) / factor;\n"
    "  view.width /= factor;\n"
    "  view.height /= factor;\n"
    "}\n"
    "const place = event => new DOMPoint(event.clientX, "
    "event.clientY).matrixTransform(svg.getScreenCTM().inverse());\n"
    "let held;\n"
    "find('#in').onclick = () => zoom(1.4);\n"
    "find('#out').onclick = () => zoom(1 / 1.4);\n"
    "find('#fit').onclick = () => svg.setAttribute('viewBox', whole);\n"
    "svg.onwheel = event => {\n"
    "  event.preventDefault();\n"
    "  zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15, place(event).x, place(event).y);\n"
    "};\n"
    "svg.onpointerdown = event => held = place(event);\n"
    "svg.onpointermove = event => {\n"
    "  if (!event.buttons || !held) return;\n"
    "  const now = place(event);\n"
    "  view.x += held.x - now.x;\n"
    "  view.y += held.y - now.y;\n"
    "};\n"
    "find('input').oninput = event => {\n"
    "  const wanted = event.target.value.trim().toLowerCase();\n"
    "  for (const part of svg.querySelectorAll('.node, .edge')) {\n"
    "    for (const text of part.querySelectorAll('text'))\n"
    "      text.classList.toggle('found', wanted != '' && "
    "text.textContent.toLowerCase().includes(wanted));\n"
    "    part.classList.toggle('faded', wanted != '' && !part.querySelector('.found'));\n"
    "  }\n"
    "  find('output').textContent = wanted && svg.querySelectorAll('.found').length + ' found';\n"
    "};\n"
    "</script>\n"
    "</html>\n";

void svg_to_page(Text svg, Buffer *page) {
  while (svg.length && !text_starts_with(svg, TEXT("<svg"))) {
    svg = text_slice(svg, 1, svg.length);
  }
  buffer_append_text(page, TEXT(HEAD));
  buffer_append_text(page, svg);
  buffer_append_text(page, TEXT(SCRIPT));
}
