"""A pack of complex numbers as a value in compiled code.

Left to itself the compiler vectorises these short loops about half as well. Here they are spelt in LLVM's
portable vector types, which it maps onto whatever registers the processor has.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from .layout import LANES

_LANES = ir.VectorType(ir.DoubleType(), LANES)
_PARTS = ir.ArrayType(_LANES, 2)
_INT = ir.IntType(32)
_FUSE = ("contract",)


class _PackType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="ComplexPack")


_pack = _PackType()


@register_model(_PackType)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, pack_type: Any) -> None:
        super().__init__(manager, pack_type, _PARTS)


def _parts(builder: Any, value: Any) -> list[Any]:
    return [builder.extract_value(value, part) for part in range(2)]


def _addresses(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    first = builder.gep(builder.bitcast(data, _PARTS.as_pointer()), [arguments[1]])
    return [builder.gep(first, [_INT(0), _INT(part)]) for part in range(2)]


def _shuffled(builder: Any, lanes: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(lanes, lanes, ir.Constant(ir.VectorType(_INT, len(order)), order))


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Pack number ``index`` of a contiguous array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        addresses = _addresses(context, builder, signature, arguments)
        return cgutils.pack_array(builder, [builder.load(address, align=8) for address in addresses])

    return _pack(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        addresses = _addresses(context, builder, signature, arguments)
        for part, address in zip(_parts(builder, arguments[2]), addresses, strict=True):
            builder.store(part, address, align=8)

    return types.void(array, types.intp, _pack), emit


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """A pack with the same number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        firsts = [
            builder.insert_element(_LANES(None), part, _INT(0)) for part in _parts(builder, arguments[0])
        ]
        return cgutils.pack_array(builder, [_shuffled(builder, first, [0] * LANES) for first in firsts])

    return _pack(types.complex128), emit


@intrinsic
def multiply_add(_: Any, base: Any, left: Any, right: Any) -> Any:
    """base + left * right, lane by lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (real, imag), (a, b), (c, d) = (_parts(builder, argument) for argument in arguments)
        real = builder.fadd(real, builder.fmul(a, c, flags=_FUSE), flags=_FUSE)
        imag = builder.fadd(imag, builder.fmul(a, d, flags=_FUSE), flags=_FUSE)
        real = builder.fsub(real, builder.fmul(b, d, flags=_FUSE), flags=_FUSE)
        imag = builder.fadd(imag, builder.fmul(b, c, flags=_FUSE), flags=_FUSE)
        return cgutils.pack_array(builder, [real, imag])

    return _pack(_pack, _pack, _pack), emit


@intrinsic
def times(_: Any, value: Any, real_factor: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        factor = _shuffled(builder, builder.insert_element(_LANES(None), arguments[1], _INT(0)), [0] * LANES)
        return cgutils.pack_array(
            builder, [builder.fmul(part, factor) for part in _parts(builder, arguments[0])]
        )

    return _pack(_pack, types.float64), emit


@intrinsic
def conjugate(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        real, imag = _parts(builder, arguments[0])
        return cgutils.pack_array(builder, [real, builder.fneg(imag)])

    return _pack(_pack), emit


@intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum over the lanes."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = []
        for lanes in _parts(builder, arguments[0]):
            while (half := lanes.type.count // 2) > 0:
                halves = [_shuffled(builder, lanes, list(range(start, start + half))) for start in (0, half)]
                lanes = builder.fadd(*halves)
            sums.append(builder.extract_element(lanes, _INT(0)))
        return cgutils.make_anonymous_struct(builder, sums)

    return types.complex128(_pack), emit
