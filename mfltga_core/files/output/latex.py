"""Turn any text, in any alphabet, into LaTeX that compiles without loading a package.

LaTeX is compiled by one of several programs, called engines. xelatex and lualatex can print any
letter for which the computer has a font, but pdflatex knows only some Latin ones. So other letters
are wrapped in a macro that looks for a font, and that gives pdflatex an ASCII fallback.
"""

import re
import unicodedata
from itertools import groupby

_ESCAPES = str.maketrans(
    {
        **{letter: f"\\{letter}" for letter in "&%$#_{}"},
        # At the start of a table's row, these would be read as options of the preceding \\.
        **{letter: f"{{{letter}}}" for letter in "[*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "–": "--",
    }
)
# Every engine can print these letters with its default font.
_IN_EVERY_ENGINE = re.compile("[ -~À-ÏÑ-Ýß-ïñ-ýÿŁłŒœŠšŽžČčŘřěćńśźż·–—’]")
# These are common fonts of Linux, macOS and Windows. The macro uses the first one that is
# installed and has the letter.
_FONTS = (
    "Noto Serif,DejaVu Serif,Times New Roman,Noto Serif CJK SC,Noto Sans CJK SC,Songti SC,SimSun,"
    "Microsoft YaHei,Malgun Gothic,WenQuanYi Zen Hei,Droid Sans Fallback,[FandolSong-Regular.otf],"
    "Arial Unicode MS,FreeSerif,DejaVu Sans,Noto Serif Thai,Noto Serif Devanagari"
)
# This defines \anytext{CODE}{TEXT}{FALLBACK}. An engine that knows Unicode (and so \Umathchar)
# prints TEXT in a font that has the letter with the hexadecimal CODE. Any other prints FALLBACK.
_MACRO = rf"""% Compile with xelatex or lualatex. pdflatex shows stand-ins for some letters.
\ifdefined\Umathchar
\def\anyfont#1#2,{{\ifx\relax#2\else\iffontchar\font"#1 \else\font\found="#2" at \anysize pt
\ifx\found\nullfont\else\found\fi\fi\def\next{{\anyfont{{#1}}}}\expandafter\next\fi}}%
\def\anysize{{\csname f@size\endcsname}}%
\protected\def\anytext#1#2#3{{{{\suppressfontnotfounderror=1 \anyfont{{#1}}{_FONTS},\relax,#2}}}}%
\else\protected\def\anytext#1#2#3{{#3}}\fi
"""


def latex_text(text: str) -> str:
    """Return LaTeX that prints the text. Pass the finished whole through `with_definitions`."""
    pieces = []
    for script, group in groupby(unicodedata.normalize("NFC", text), _script_needing_font):
        letters = "".join(group)
        if script:
            # The font for all these letters is chosen by looking for just one of them.
            highest_code = ord(max(letters))
            fallback = "".join(map(_ascii_fallback, letters))
            pieces.append(rf"\anytext{{{highest_code:X}}}{{{letters}}}{{{fallback}}}")
        else:
            pieces.append(letters.translate(_ESCAPES))
    return "".join(pieces)


def with_definitions(latex: str) -> str:
    """Return the LaTeX, preceded by the definition of the font macro if it uses that macro."""
    return _MACRO + latex if r"\anytext{" in latex else latex


def _script_needing_font(letter: str) -> str:
    """Return the letter's writing system, such as CYRILLIC, or "" if it needs no special font."""
    if _IN_EVERY_ENGINE.match(letter):
        return ""
    return unicodedata.name(letter, "?").split()[0]


def _ascii_fallback(letter: str) -> str:
    """Return the letter without its accents if that is ASCII, and otherwise its Unicode number."""
    # Unicode does not decompose the Vietnamese đ into a letter and an accent.
    without_stroke = letter.replace("đ", "d").replace("Đ", "D")
    base = unicodedata.normalize("NFKD", without_stroke)[0]
    return base if base.isascii() and base.isalpha() else f"(U+{ord(letter):04X})"
