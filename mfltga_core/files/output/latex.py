"""Any text in LaTeX, without a package."""

import re
import unicodedata
from itertools import groupby

_ESCAPES = str.maketrans(
    {
        **{letter: f"\\{letter}" for letter in "&%$#_{}"},
        **{letter: f"{{{letter}}}" for letter in "[*"},  # they would be options of the \\ before
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "–": "--",
    }
)
_IN_EVERY_ENGINE = re.compile("[ -~À-ÏÑ-Ýß-ïñ-ýÿŁłŒœŠšŽžČčŘřěćńśźż·–—’]")
# Of Linux, macOS and Windows. The first that is installed and has the letter is used.
_FONTS = (
    "Noto Serif,DejaVu Serif,Times New Roman,Noto Serif CJK SC,Noto Sans CJK SC,Songti SC,SimSun,"
    "Microsoft YaHei,Malgun Gothic,WenQuanYi Zen Hei,Droid Sans Fallback,[FandolSong-Regular.otf],"
    "Arial Unicode MS,FreeSerif,DejaVu Sans,Noto Serif Thai,Noto Serif Devanagari"
)
_MACRO = rf"""% Compile with xelatex or lualatex. pdflatex shows stand-ins for some letters.
\ifdefined\Umathchar
\def\anyfont#1#2,{{\ifx\relax#2\else\iffontchar\font"#1 \else\font\found="#2" at \anysize pt
\ifx\found\nullfont\else\found\fi\fi\def\next{{\anyfont{{#1}}}}\expandafter\next\fi}}%
\def\anysize{{\csname f@size\endcsname}}%
\protected\def\anytext#1#2#3{{{{\suppressfontnotfounderror=1 \anyfont{{#1}}{_FONTS},\relax,#2}}}}%
\else\protected\def\anytext#1#2#3{{#3}}\fi
"""


def latex_text(text: str) -> str:
    pieces = []
    for script, letters in groupby(unicodedata.normalize("NFC", text), _script):
        run = "".join(letters)
        if script:
            pieces.append(
                rf"\anytext{{{ord(max(run)):X}}}{{{run}}}{{{''.join(map(_stand_in, run))}}}"
            )
        else:
            pieces.append(run.translate(_ESCAPES))
    return "".join(pieces)


def with_definitions(latex: str) -> str:
    return _MACRO * (r"\anytext{" in latex) + latex


def _script(letter: str) -> str:
    return "" if _IN_EVERY_ENGINE.match(letter) else unicodedata.name(letter, "?").split()[0]


def _stand_in(letter: str) -> str:
    plain = unicodedata.normalize("NFKD", letter.replace("đ", "d").replace("Đ", "D"))[0]
    return plain if plain.isascii() and plain.isalpha() else f"(U+{ord(letter):04X})"
