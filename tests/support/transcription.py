"""The paper's equations as printed, in plain NumPy: full matrices, the L x L matrix V and all.

It shares no code with the package. The only departures are the readings listed in docs/receivers.md.
Every receiver returns y for each symbol and w after each symbol.
"""

import numpy as np
from numpy.linalg import norm
from scipy.linalg import orth


def H(matrix):  # noqa: N802
    return matrix.conj().T


def lemma(inverse, x, alpha):
    kappa = inverse @ x
    phi = 1 / (alpha + H(x) @ kappa)
    inverse = (inverse - phi * np.outer(kappa, kappa.conj())) / alpha
    return (inverse + H(inverse)) / 2


class Estimator:
    """h <- (I - V / tr V) h, normalised, with the phase taken from the truth."""

    def __init__(self, C, h_true, m=3, basis="taps", phase="first_tap", start="first_tap", mu=0.3, chip=0):
        """``chip`` is the delay of the strongest path."""
        self.p_true, self.mu, self.chip = C @ h_true, mu, chip if phase == "strongest_chip" else 0
        code = np.trim_zeros(C[:, 0], "b")
        self.delayed_codes = np.array([np.roll(C[:, 0], delay) for delay in range(len(C) - len(code) + 1)]).T
        tap = min(3 * chip, len(h_true) - 1) if start == "strongest_path" else 0
        self.h = np.eye(C.shape[1], dtype=complex)[tap]
        if basis == "chips":
            # An orthonormal basis of the range of C whose first vector is the first tap's signature.
            first = C[:, :1] / norm(C[:, 0])
            started = C @ self.h
            C = np.hstack([first, orth(C - first @ (first.T @ C), rcond=1e-8)])
            h_true, self.h = C.T @ self.p_true, C.T @ started / norm(started)
        self.C, self.h_true, self.m, self.phase = C, h_true / norm(h_true), m, phase
        self.R_inv = np.eye(len(C)) / 10
        self.W = [C.astype(complex) for _ in range(m + 1)]
        self.energies = []

    @property
    def p(self):
        return self.C @ self.h

    def power_step(self, V):
        h = (np.eye(len(V)) - V / np.trace(V)) @ self.h
        if self.phase == "ideal":
            turn = H(self.C @ h) @ self.p_true
        elif self.phase == "first_tap":
            turn = self.h_true[0] / h[0]
        else:
            true, estimated = np.linalg.lstsq(self.delayed_codes, np.c_[self.p_true, self.C @ h])[0][
                self.chip
            ]
            turn = true / estimated
        self.h = h / norm(h) * turn / abs(turn)
        return self.p

    def from_inverse(self, inverse):
        W = self.C
        for _ in range(self.m):
            W = inverse @ W
        return self.power_step(H(self.C) @ W)

    def conventional(self, r):
        self.R_inv = lemma(self.R_inv, r, 0.9998)
        return self.from_inverse(self.R_inv)

    def leakage(self, r):
        self.energies.append(norm(r) ** 2)
        mu = self.mu / np.mean(self.energies)
        for level in range(1, self.m + 1):
            self.W[level] = 0.999 * self.W[level] + mu * (
                self.W[level - 1] - np.outer(r, H(r) @ self.W[level])
            )
        return self.power_step(H(self.C) @ self.W[-1])


class Known:
    def __init__(self, p):
        self.p = p

    def conventional(self, _):
        return self.p

    leakage = from_inverse = conventional


def nsg_update(w, r, p, mu, v):
    y = H(w) @ r
    A1 = norm(r) ** 2 - abs(H(r) @ p) ** 2 / norm(p) ** 2
    A2 = 0 * r
    if abs(y) > 0 and 1e-12 * norm(r) ** 2 < A1:
        A2 = (abs(y) - 1) / (abs(y) * A1) * (r - (H(p) @ r) / norm(p) ** 2 * p)
    A3 = (H(p) @ w - v) / norm(p) ** 2
    return w - y.conjugate() * mu * A2 - A3 * p


def nsg_update_of_t(T, w, r, p, mu, v):
    y = H(w) @ H(T) @ r
    A1 = norm(w) ** 2 * (norm(r) ** 2 - abs(H(r) @ p) ** 2 / norm(p) ** 2)
    A2 = (
        (abs(y) - 1)
        / (abs(y) * A1)
        * (np.outer(r, w.conj()) - (H(p) @ r) / norm(p) ** 2 * np.outer(p, w.conj()))
    )
    A3 = (H(p) @ T @ w - v) / (norm(w) ** 2 * norm(p) ** 2)
    return T - y.conjugate() * mu * A2 - A3 * np.outer(p, w.conj())


def constrained_solution(inverse, d, p, v):
    lagrange = 2 * np.conj((H(d) @ inverse @ p - v) / (H(p) @ inverse @ p))
    return inverse @ (d - lagrange / 2 * p)


def recorded(receiver):
    def run(*arguments, **settings):
        outputs, filters = zip(*receiver(*arguments, **settings), strict=True)
        return np.array(outputs), np.array(filters)

    return run


@recorded
def rake(windows, estimator):
    for r in windows:
        yield H(estimator.p) @ r, estimator.conventional(r)


@recorded
def full_nsg(windows, estimator, step, v):
    w = np.ones(windows.shape[1], complex)
    for r in windows:
        y = H(w) @ r
        w = nsg_update(w, r, estimator.leakage(r), step, v)
        yield y, w


@recorded
def full_rls(windows, estimator, v, forgetting, delta):
    M = windows.shape[1]
    w, d, inverse = np.ones(M, complex), np.zeros(M), np.eye(M) / delta
    for r in windows:
        y = H(w) @ r
        inverse, d = lemma(inverse, y * r, forgetting), forgetting * d + r * y.conjugate()
        w = constrained_solution(inverse, d, estimator.conventional(r), v)
        yield y, w


def krylov_basis(R, p, D):
    T = np.zeros((len(p), D), complex)
    T[:, 0] = p / norm(p)
    for d in range(1, D):
        t = product = R @ T[:, d - 1]
        for _ in range(2):
            t = t - T @ (H(T) @ t)
        if norm(t) <= 1e-10 * norm(product):
            break
        T[:, d] = t / norm(t)
    return T


@recorded
def mswf(windows, estimator, rank, v, forgetting, delta, step=None):
    M = windows.shape[1]
    T, w, d, R = np.eye(M, rank), np.ones(rank, complex), np.zeros(M), delta * np.eye(M)
    for r in windows:
        y = H(w) @ H(T) @ r
        R, d = forgetting * R + abs(y) ** 2 * np.outer(r, r.conj()), forgetting * d + r * y.conjugate()
        p = estimator.leakage(r) if step else estimator.conventional(r)
        T = krylov_basis(R, p, rank)
        if step:
            w = nsg_update(w, H(T) @ r, H(T) @ p, step, v)
        else:
            w = constrained_solution(np.linalg.pinv(H(T) @ R @ T), H(T) @ d, H(T) @ p, v)
        yield y, T @ w


@recorded
def jio_nsg(windows, estimator, rank, step_t, step_w, iterations, v):
    T, w = np.eye(windows.shape[1], rank), np.ones(rank, complex)
    for r in windows:
        y = H(w) @ H(T) @ r
        p = estimator.leakage(r)
        for _ in range(iterations):
            T = nsg_update_of_t(T, w, r, p, step_t, v)
            w = nsg_update(w, H(T) @ r, H(T) @ p, step_w, v)
        yield y, T @ w


@recorded
def jio_rls(
    windows, estimator, rank, v, forgetting, delta, rank_min=None, rank_forgetting=1, own_inverse=True
):
    M, D, alpha = windows.shape[1], rank, forgetting
    T, w = np.zeros((M, D), complex), np.ones(D, complex)
    T[0] = 1
    d_bar, v_r = np.zeros(D), np.zeros((M, D), complex)
    Ry_inv, RT_inv = np.eye(M) / delta, np.eye(D) / delta
    costs = dict.fromkeys(range(rank_min or D, D + 1), 0.0)
    chosen = min(costs)
    for r in windows:
        r_bar = H(T) @ r
        y, output = H(w) @ r_bar, H(w[:chosen]) @ r_bar[:chosen]
        d_bar = alpha * d_bar + r_bar * y.conjugate()
        Ry_inv, RT_inv = lemma(Ry_inv, y * r, alpha), lemma(RT_inv, y * r_bar, alpha)
        p = estimator.from_inverse(Ry_inv) if own_inverse else estimator.conventional(r)
        for d in range(D):
            others = np.arange(D) != d
            v_r[:, d] = alpha * v_r[:, d] + w[d].conj() * r * (
                (abs(y) ** 2 - 1) * H(r_bar * others) @ w - w[d] * r_bar[d].conj()
            )
            top = w[d].conj() * H(v_r[:, d]) @ Ry_inv @ p + (v - H(w) @ (H(T) @ p * others)) * abs(w[d]) ** 2
            lagrange = 2 * np.conj(top / (-(abs(w[d]) ** 2) * H(p) @ Ry_inv @ p))
            t = -Ry_inv @ (lagrange / 2 * w[d].conj() * p + v_r[:, d]) / abs(w[d]) ** 2
            T[:, d] = t / norm(t)
        w = constrained_solution(RT_inv, d_bar, H(T) @ p, v)
        for n in costs:
            costs[n] = rank_forgetting * costs[n] + (abs(H(w[:n]) @ H(T[:, :n]) @ r) ** 2 - 1) ** 2
        chosen = min(costs, key=costs.get)
        yield output, T[:, :chosen] @ w[:chosen]


def jio_rls_auto(windows, estimator, rank_max, **settings):
    return jio_rls(windows, estimator, rank_max, **settings)


mswf_nsg = mswf_rls = mswf
