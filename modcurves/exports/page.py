"""A page of text, equations and tables, which is written as a LaTeX document or as one formula for Jupyter."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from modcurves.exports.rendering import render
from modcurves.exports.spelling import ascii_text
from modcurves.exports.typesetting import LINE, Pieces, piece_width

#: The two sides of an equation.
EquationSides = tuple[Pieces, Pieces]

_MOST_LINES = 8  # of one equation
_MOST_DISPLAY_LINES = 24
_PIECES_PER_PARAGRAPH = 40  # TeX holds a paragraph in memory
_ROWS_PER_TABLE = 30  # a table cannot break between pages
_NOTEBOOK_LINE = 100  # characters


class _Block(NamedTuple):
    document: str
    notebook: str


def escaped(sentence: str) -> str:
    """Plain text as TeX."""
    text = re.sub(r"[_&%#$]", r"\\\g<0>", ascii_text(sentence))
    text = re.sub(r"([0-9]*)\^([0-9]+)", r"$\1^{\2}$", text)
    return re.sub("[<>]=?", lambda sign: {"<=": r"$\le$", ">=": r"$\ge$"}.get(sign[0], f"${sign[0]}$"), text)


def _in_mathematics(text: str) -> str:
    return "".join(part if i % 2 else rf"\text{{{part}}}" for i, part in enumerate(text.split("$")) if part)


def _broken(pieces: Sequence[str], room: float) -> list[str] | None:
    """The pieces on lines of this width, or None if one of them is too wide."""
    lines, used = [""], 0.0
    for piece in pieces:
        if (size := piece_width(piece)) > room:
            return None
        if used + size > room:
            lines.append(r"\quad {}")
            used = 2
        lines[-1], used = f"{lines[-1]} {piece}".lstrip(), used + size
    return lines


def _aligned(rows: Sequence[EquationSides]) -> list[list[str] | None]:
    """The lines of each equation: aligned at the sign if every left side is short, and otherwise at the left."""
    left = max(sum(map(piece_width, row[0])) for row in rows)
    if left <= LINE / 3:
        sides = [(" ".join(first), _broken(second, LINE - left - 3)) for first, second in rows]
        if all(lines for _, lines in sides):
            return [lines and [f"{x} &= {lines[0]}", *(f"& {line}" for line in lines[1:])] for x, lines in sides]
    whole = (_broken([*first[:-1], f"{first[-1]} = {second[0]}", *second[1:]], LINE) for first, second in rows)
    return [lines and [f"& {line}" for line in lines] for lines in whole]


def flowing(pieces: Sequence[str]) -> str:
    """Mathematics of any length, which may break between pieces and inside long numbers."""
    pieces = [re.sub("([0-9]{20})(?=[0-9])", r"\1\\allowbreak ", piece) for piece in pieces]
    groups = (pieces[i : i + _PIECES_PER_PARAGRAPH] for i in range(0, len(pieces), _PIECES_PER_PARAGRAPH))
    text = "$\\par\\noindent\n${}".join("\n".join(group) for group in groups)
    return rf"{{\raggedright\noindent ${text}$\par}}"


class Page:
    """Unless it is `full`, it leaves out what is long, and says what that was."""

    def __init__(self, full: bool) -> None:
        self.full = full
        self._blocks: list[_Block] = []
        self._omitted: list[str] = []

    def heading(self, text: str, level: str = "subsection") -> None:
        self.end_section()
        self._blocks.append(_Block(rf"\{level}*{{{text}}}", rf"\\ \underline{{{_in_mathematics(text)}}}"))

    def text(self, text: str) -> None:
        lines = [""]
        for word in re.findall(r"(?:\$[^$]*\$|[^\s$])+", text):
            if len(lines[-1]) + len(word) > _NOTEBOOK_LINE:
                lines.append("")
            lines[-1] += f"{word} "
        self._blocks.append(_Block(rf"\noindent {text}", r" \\ ".join(_in_mathematics(x.strip()) for x in lines)))

    def omit(self, label: str) -> None:
        self._omitted.append(label)

    def equations(self, text: str, rows: Iterable[EquationSides], label: str) -> None:
        """Equations after a sentence. If they are too long, `label` names them among what is left out."""
        if not (rows := list(rows)):
            return
        is_short = sum(len(first) + len(second) for first, second in rows) <= LINE * _MOST_DISPLAY_LINES
        broken = _aligned(rows) if is_short else [None]
        lines = [line for each in broken for line in each or ()]
        if all(each and len(each) <= _MOST_LINES for each in broken) and len(lines) <= _MOST_DISPLAY_LINES:
            self.text(text)
            body, (sentence, notebook) = " \\\\\n".join(lines), self._blocks.pop()
            self._blocks.append(
                _Block(
                    f"{sentence}\n\\begin{{align*}}\n{body}\n\\end{{align*}}",
                    rf"{notebook} \\ \qquad \begin{{aligned}} {body} \end{{aligned}}",
                )
            )
        elif self.full:
            self.text(text)
            self.long([*first, "=", *second] for first, second in rows)
        else:
            self.omit(label)

    def long(self, formulas: Iterable[Pieces]) -> None:
        """Formulas of any length, for the full document."""
        self._blocks += [_Block(rf"\smallskip{flowing(pieces)}", "") for pieces in formulas]

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        cells, columns = [header, *rows], "l" * len(header)
        head, *body = (" & ".join(row) + r" \\" for row in cells)
        opening = rf"\begin{{center}}\small\begin{{tabular}}{{{columns}}}", rf"{head} \hline\noalign{{\smallskip}}"
        document = [
            line
            for i in range(0, len(body), _ROWS_PER_TABLE)
            for line in (*opening, *body[i : i + _ROWS_PER_TABLE], r"\end{tabular}\end{center}")
        ]
        head, *body = (" & ".join(map(_in_mathematics, row)) + r" \\" for row in cells)
        notebook = [rf"\qquad \begin{{array}}{{{columns}}}", head, r"\hline", *body, r"\end{array}"]
        self._blocks.append(_Block("\n".join(document), " ".join(notebook)))

    def end_section(self) -> None:
        if self._omitted:
            self.text(f"Too long to print here: {'; '.join(self._omitted)}.")
            self._omitted = []

    def document(self) -> str:
        self.end_section()
        return render("model.tex.j2", blocks=[block.document for block in self._blocks])

    def notebook(self) -> str:
        self.end_section()
        body = r" \\ ".join(block.notebook for block in self._blocks).removeprefix(r"\\ ").replace("\n", " ")
        return rf"$$\begin{{array}}{{l}} {body} \end{{array}}$$"
