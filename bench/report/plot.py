"""The bar chart of the performance page: a panel for each workload, all on one scale."""

from xml.sax.saxutils import escape

OURS = {"index", "route", "validate"}
PANEL_WIDTH, LABEL_WIDTH, BAR_ROOM, ROW_HEIGHT, MARGIN = 410, 115, 235, 21, 16
STYLE = (
    "text{font:13px sans-serif;fill:#24292f}.title{font-weight:bold}.label{text-anchor:end}"
    ".ours{fill:#0b6bcb}.peer{fill:#9aa4af}"
)


def text(x: float, y: float, content: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" class="{style}">{escape(content)}</text>'


def panel(name: str, speeds: dict[str, float], left: int, top: int, scale: float) -> list[str]:
    shapes = [text(left + LABEL_WIDTH, top + 14, name, "title")]
    for row, (contender, speed) in enumerate(speeds.items(), start=1):
        x, y, width = left + LABEL_WIDTH, top + row * ROW_HEIGHT, max(speed * scale, 1)
        style = "ours" if contender in OURS else "peer"
        shapes += [
            text(x - 8, y + 13, contender, "label"),
            f'<rect x="{x}" y="{y}" width="{width:.1f}" height="{ROW_HEIGHT - 5}" class="{style}"/>',
            text(x + width + 6, y + 13, f"{speed:.1f}×"),
        ]
    return shapes


def plot(speeds: dict[str, dict[str, float]]) -> str:
    """`speeds` gives, by workload and contender, the speed as a multiple of Sofia-SIP's."""
    title = "Speed as a multiple of Sofia-SIP's (longer is faster; libsipcheck in blue)"
    scale = BAR_ROOM / max(max(row.values()) for row in speeds.values())
    panel_height = (max(map(len, speeds.values())) + 2) * ROW_HEIGHT
    top = MARGIN + 2 * ROW_HEIGHT - 8
    width, height = 2 * PANEL_WIDTH, top + (len(speeds) + 1) // 2 * panel_height
    shapes = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">',
        f"<title>{title}</title><style>{STYLE}</style>",
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        text(MARGIN, MARGIN + 10, title, "title"),
    ]
    for place, (name, row) in enumerate(speeds.items()):
        shapes += panel(name, row, place % 2 * PANEL_WIDTH, top + place // 2 * panel_height, scale)
    return "\n".join([*shapes, "</svg>", ""])
