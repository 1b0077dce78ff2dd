"""The colours of the charts. ColorBrewer's YlGnBu scale and Okabe and Ito's lines suit colour-blind readers."""

WHITE = "#ffffff"
INK = "#1c2733"
MUTED = "#66727f"
FAINT = "#dfe4e9"
BLUE = "#0b5c8e"
ORANGE = "#d55e00"
PURPLE = "#8a4f9e"
FAULT = "#6b3f4f"
COAST = "#9aa5b0"
GROUND = "#eef1f4"
# A local map's cells are darker, and its lines must still show.
LOCAL_FAULT = "#a8683c"
LOCAL_COAST = "#7f8c99"
SCALE = ("#fdfde6", "#edf8b1", "#c7e9b4", "#7fcdbb", "#41b6c4", "#1d91c0", "#225ea8", "#0c2c84")
# The limits between the scale's classes, as multiples of the study area's mean rate.
SCALE_EDGES = (0.25, 0.5, 1, 2, 4, 8, 16)
LINES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999", "#8c5a35")

# The variable `colours` of the templates.
FOR_TEMPLATES = {
    "ink": INK,
    "muted": MUTED,
    "faint": FAINT,
    "blue": BLUE,
    "orange": ORANGE,
    "purple": PURPLE,
    "fault": FAULT,
    "coast": COAST,
    "scale": SCALE,
    "scale_edges": SCALE_EDGES,
    "lines": LINES,
}
