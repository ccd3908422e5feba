"""A Numba type for eight numbers that take + − × ÷ side by side, in vector registers.

The compiler vectorises long loops by itself, but not the grid's short ones. It splits these
vectors to suit any processor.
"""

import operator
from functools import partial
from typing import Any

from llvmlite import ir
from numba import extending, types

LANES = 8
_intrinsic: Any = extending.intrinsic
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _Lanes(types.Type):
    pass


_TYPE = _Lanes("lanes")
extending.register_model(_Lanes)(partial(extending.models.PrimitiveModel, be_type=_VECTOR))


def _emit(instruction: str, context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """One instruction on vectors. A plain number among its arguments fills all the lanes."""
    if instruction in ("load", "store"):
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address = builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [args[1]])
        return getattr(builder, instruction)(*args[2:], address, align=8)
    vectors = list(args)
    for k, kind in enumerate(signature.args):
        if kind != _TYPE:
            number = context.cast(builder, args[k], kind, types.float64)
            vectors[k] = _VECTOR(None)
            for lane in range(LANES):
                vectors[k] = builder.insert_element(vectors[k], number, ir.IntType(32)(lane))
    if instruction == "select":
        return builder.select(builder.fcmp_ordered("<", *vectors[:2]), *vectors[2:])
    return getattr(builder, instruction)(*vectors)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _operation = getattr(operator, _name)
    extending.type_callable(_operation)(lambda _: lambda a, b: _TYPE if _TYPE in (a, b) else None)
    for _pair in ((_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)):
        extending.lower_builtin(_operation, *_pair)(partial(_emit, _instruction))


@_intrinsic
def load(_: Any, array: Any, k: Any) -> Any:
    """The k-th eight numbers of a contiguous array of floats."""
    return _TYPE(array, types.intp), partial(_emit, "load")


@_intrinsic
def store(_: Any, array: Any, k: Any, value: Any) -> Any:
    return types.void(array, types.intp, _TYPE), partial(_emit, "store")


@_intrinsic
def if_less(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """``then if a < b else otherwise``, lane by lane."""
    return _TYPE(a, b, then, otherwise), partial(_emit, "select")
