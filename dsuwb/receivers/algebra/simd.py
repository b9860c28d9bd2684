"""A pack of complex numbers as a value in compiled code.

Left to itself the compiler vectorises these short loops about half as well. Here they are spelt in LLVM's
portable vector types, which it maps onto whatever registers the processor has.
"""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from .layout import LANES, TILE_COLUMNS

_LANES = ir.VectorType(ir.DoubleType(), LANES)
_PARTS = ir.ArrayType(_LANES, 2)
_INT = ir.IntType(32)
_FUSE = ("contract", "nsz")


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


def _real_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, _LANES.as_pointer()), [arguments[1]])


def _shuffled(builder: Any, lanes: Any, order: Sequence[int], more_lanes: Any = None) -> Any:
    mask = ir.Constant(ir.VectorType(_INT, len(order)), list(order))
    return builder.shuffle_vector(lanes, lanes if more_lanes is None else more_lanes, mask)


def _in_every_lane(builder: Any, number: Any) -> Any:
    return _shuffled(builder, builder.insert_element(_LANES(None), number, _INT(0)), [0] * LANES)


def _fused(builder: Any, base: Any, left: Any, right: Any) -> Any:
    return builder.fadd(base, builder.fmul(left, right, flags=_FUSE), flags=_FUSE)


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
        parts = _parts(builder, arguments[0])
        return cgutils.pack_array(builder, [_in_every_lane(builder, part) for part in parts])

    return _pack(types.complex128), emit


@intrinsic
def multiply_add_parts(_: Any, base: Any, left: Any, right: Any) -> Any:
    """base + Re left Re right + j Im left Im right, lane by lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = zip(*(_parts(builder, argument) for argument in arguments), strict=True)
        return cgutils.pack_array(builder, [_fused(builder, *part) for part in parts])

    return _pack(_pack, _pack, _pack), emit


@intrinsic
def add_multiple(_: Any, base: Any, factor: Any, value: Any) -> Any:
    """base + factor * value for one number ``factor``. A real one costs half as much as a complex one."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts, (c, d) = _parts(builder, arguments[0]), _parts(builder, arguments[2])
        is_real = factor == types.float64
        a = _in_every_lane(builder, arguments[1] if is_real else builder.extract_value(arguments[1], 0))
        real, imag = _fused(builder, parts[0], a, c), _fused(builder, parts[1], a, d)
        if not is_real:
            b = _in_every_lane(builder, builder.extract_value(arguments[1], 1))
            real, imag = _fused(builder, real, builder.fneg(b), d), _fused(builder, imag, b, c)
        return cgutils.pack_array(builder, [real, imag])

    return _pack(_pack, factor if factor == types.float64 else types.complex128, _pack), emit


@intrinsic
def add_product(_: Any, base: Any, left: Any, right: Any) -> Any:
    """base + left * right, lane by lane. In a running sum, only the last addition waits for ``base``."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (real, imag), (a, b), (c, d) = (_parts(builder, argument) for argument in arguments)
        real = builder.fadd(real, _fused(builder, builder.fmul(a, c), builder.fneg(b), d))
        imag = builder.fadd(imag, _fused(builder, builder.fmul(a, d), b, c))
        return cgutils.pack_array(builder, [real, imag])

    return _pack(_pack, _pack, _pack), emit


@intrinsic
def load_real(_: Any, tiles: Any, index: Any) -> Any:
    """Column ``index`` of all the tiles' columns, in both parts: a factor for ``multiply_add_parts``."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = builder.load(_real_address(context, builder, signature, arguments), align=8)
        return cgutils.pack_array(builder, [lanes, lanes])

    return _pack(tiles, types.intp), emit


@intrinsic
def add_real(_: Any, tiles: Any, index: Any, left: Any, right: Any) -> Any:
    """Add Re(left right*) to column ``index`` of all the tiles' columns."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _real_address(context, builder, signature, arguments)
        lanes = builder.load(address, align=8)
        for factors in zip(_parts(builder, arguments[2]), _parts(builder, arguments[3]), strict=True):
            lanes = _fused(builder, lanes, *factors)
        builder.store(lanes, address, align=8)

    return types.void(tiles, types.intp, _pack, _pack), emit


@intrinsic
def times(_: Any, value: Any, real_factor: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        factor = _in_every_lane(builder, arguments[1])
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
                halves = [_shuffled(builder, lanes, range(start, start + half)) for start in (0, half)]
                lanes = builder.fadd(*halves)
            sums.append(builder.extract_element(lanes, _INT(0)))
        return cgutils.make_anonymous_struct(builder, sums)

    return types.complex128(_pack), emit


@intrinsic
def store_totals(_: Any, vector: Any, position: Any, values: Any) -> Any:
    """Store the totals of TILE_COLUMNS packs as neighbouring elements, the first at ``position``.

    Summing them side by side takes a third of the shuffles that they would need one by one.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        packs = [_parts(builder, pack) for pack in cgutils.unpack_tuple(builder, arguments[2])]
        sums = [pack[part] for part in range(2) for pack in packs]
        width = 1
        while width < LANES:
            firsts = [lane + (LANES - width if lane & width else 0) for lane in range(LANES)]
            seconds = [lane + width for lane in firsts]
            sums = [
                builder.fadd(
                    _shuffled(builder, left, firsts, right), _shuffled(builder, left, seconds, right)
                )
                for left, right in zip(sums[::2], sums[1::2], strict=True)
            ]
            width *= 2
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        for part in range(2):
            totals = _shuffled(
                builder, sums[0], range(part * TILE_COLUMNS, (part + 1) * TILE_COLUMNS), sums[-1]
            )
            address = builder.gep(builder.gep(data, [arguments[1]]), [_INT(part * LANES)])
            builder.store(totals, builder.bitcast(address, totals.type.as_pointer()), align=8)

    return types.void(vector, types.intp, types.UniTuple(_pack, TILE_COLUMNS)), emit
