"""The order in which the points of a sweep get their first runs."""

from collections import deque


def coarse_to_fine(points: int) -> list[int]:
    """Each point's turn: the two ends, then the middle, then the middles of the halves, and so on."""
    order, gaps = list(dict.fromkeys((0, points - 1))), deque([(0, points - 1)])
    while gaps:
        left, right = gaps.popleft()
        if right - left > 1:
            order.append(middle := (left + right) // 2)
            gaps += [(left, middle), (middle, right)]
    return [order.index(point) for point in range(points)]
