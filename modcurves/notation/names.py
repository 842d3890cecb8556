"""The name of a curve or a group, with the typography taken out."""

import re
import unicodedata

_SPELLINGS = str.maketrans({"∗": "*", "⋆": "*", "⟨": "<", "⟩": ">", "〈": "<", "〉": ">"} | dict.fromkeys("_{}$"))
_TEX = {"ast": "*", "star": "*", "langle": "<", "rangle": ">", "pm": "±", "Gamma": "Γ", "Delta": "Δ"} | dict.fromkeys(
    ("left", "right", "big", "bigl", "bigr", "Big", "Bigl", "Bigr", "mathrm", "rm", "mathit", "operatorname", "text"),
    "",
)


def plain_name(name: str) -> str:
    """The name in lower case, with no subscript, superscript, TeX or space. A space between digits is kept."""
    text = re.sub(r"\\([A-Za-z]+)", lambda command: _TEX.get(command[1], command[0]), name)
    text = re.sub(r"^\\\(|\\\)$|\\[,;:! ]|~", " ", text)
    text = unicodedata.normalize("NFKC", text.translate(_SPELLINGS)).lower().replace("plus", "+").replace("star", "*")
    return re.sub(r"(?<![0-9])\s+|\s+(?![0-9])", "", text)
