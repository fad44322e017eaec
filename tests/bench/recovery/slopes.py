"""Exact derivatives through NumPy's functions, by the chain rule."""

from __future__ import annotations

import numpy as np

# For each function, its derivative by each operand.
PARTIALS = {
    np.add: (lambda a, b: 1, lambda a, b: 1),
    np.subtract: (lambda a, b: 1, lambda a, b: -1),
    np.multiply: (lambda a, b: b, lambda a, b: a),
    np.divide: (lambda a, b: 1 / b, lambda a, b: -a / b / b),
    np.power: (lambda a, b: b * a ** (b - 1), lambda a, b: a**b * np.log(a)),
    np.positive: (lambda a: 1,),
    np.negative: (lambda a: -1,),
    np.abs: (np.sign,),
    np.sqrt: (lambda a: 0.5 / np.sqrt(a),),
    np.cbrt: (lambda a: 1 / (3 * np.cbrt(a) ** 2),),
    np.exp: (np.exp,),
    np.log: (lambda a: 1 / a,),
    np.log10: (lambda a: 1 / (a * np.log(10)),),
    np.sin: (np.cos,),
    np.cos: (lambda a: -np.sin(a),),
    np.tan: (lambda a: np.cos(a) ** -2,),
    np.arcsin: (lambda a: (1 - a * a) ** -0.5,),
    np.arccos: (lambda a: -((1 - a * a) ** -0.5),),
    np.arctan: (lambda a: 1 / (1 + a * a),),
    np.sinh: (np.cosh,),
    np.cosh: (np.sinh,),
    np.tanh: (lambda a: np.cosh(a) ** -2,),
}


class Sloped(np.lib.mixins.NDArrayOperatorsMixin):
    """Values by row, with their slopes (constants by rows)."""

    def __init__(self, values: np.ndarray, slopes: np.ndarray) -> None:
        self.values, self.slopes = values, slopes

    def __array_ufunc__(self, function: np.ufunc, method: str, *operands: Sloped | np.ndarray) -> Sloped:
        values = [operand.values if isinstance(operand, Sloped) else operand for operand in operands]
        slopes = sum(partial(*values) * operand.slopes
                     for partial, operand in zip(PARTIALS[function], operands, strict=True)
                     if isinstance(operand, Sloped))
        return Sloped(function(*values), slopes)
