"""Colours for maps and reports, from Okabe and Ito's set, which colour-blind readers can tell apart."""

ORANGE = "#e69f00"
SKY = "#56b4e9"
GREEN = "#009e73"
BLUE = "#0072b2"
VERMILION = "#d55e00"
PURPLE = "#cc79a7"
INK = "#1f2933"
GREY = "#8a949e"
PALE = "#d5d9de"
SAND = "#d9c9a3"
SILVER = "#b3b9c0"
MIST = "#a9bccd"
WHITE = "#ffffff"
# Far darker than the others, for those who are left out.
CRIMSON = "#9e0142"

# From low cost to high, with a lightness that falls all the way, after the viridis scale.
SHADES = ("#dde318", "#7ad151", "#22a884", "#2a788e", "#414487", "#440154")
# After Paul Tol's schemes. None is like the orange, crimson, blue or ink of the marks that are drawn over them.
CATEGORIES = (
    "#44aa99", "#cc6677", "#332288", "#ddcc77", "#aa4499", "#88ccee",
    "#117733", "#ffaabb", "#999933", "#8c6d31", "#9988dd", "#aadd66",
)  # fmt: skip
