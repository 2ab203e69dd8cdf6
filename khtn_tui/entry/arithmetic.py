"""Numbers as people type them: `1,200`, `288+3.6*2`, full-width digits."""

import ast
import math
import operator
import re
import unicodedata
from collections.abc import Callable, Mapping

MAX_LENGTH = 200

_OPERATORS: Mapping[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_SIGNS = str.maketrans({"−": "-", "×": "*", "÷": "/", "^": "**"})
_PLAIN = re.compile(r"-?[0-9]{1,20}(\.[0-9]*)?")  # kept to its last digit
_NUMBER = re.compile(r"(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9])|[0-9]+|(?=\.[0-9]))(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?")


def parse_number(text: str) -> float | None:
    """None where the text is no number. A comma only groups thousands: `1,5` is refused, not guessed at."""
    if _PLAIN.fullmatch(text):
        return float(text)
    text = unicodedata.normalize("NFKC", re.sub("[²³]", "?", text)).translate(_SIGNS).strip().removeprefix("=").strip()
    if text.lower() in ("inf", "∞"):
        return math.inf
    if len(text) > MAX_LENGTH or not re.fullmatch(r"[-+*/() ]*", _NUMBER.sub("", text)):
        return None
    plain = _NUMBER.sub(lambda number: f" {float(number[0].replace(',', ''))!r} ", text)
    try:
        value = _evaluate(ast.parse(plain.strip(), mode="eval").body)
    except (SyntaxError, ValueError, ArithmeticError):
        return None
    return float(f"{value:.15g}") if math.isfinite(value) else None  # 0.1 + 0.2 is 0.3


def _evaluate(node: ast.expr) -> float:
    match node:
        case ast.Constant(value=float(value)):
            return value
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return -_evaluate(operand) if isinstance(sign, ast.USub) else _evaluate(operand)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_evaluate(left), _evaluate(right))
    raise ValueError
