"""Writes C for the small workloads with CasADi: python3 casadi_peers.py DIRECTORY.

Each function maps flat inputs to one flat output, in the layout that the harness uses.
"""

import sys

import casadi as ca


def sample_of(*shapes):
    """A flat sample, followed by the matrices in it."""
    matrices = [ca.SX.sym("input", *shape) for shape in shapes]
    return ca.veccat(*matrices), *matrices


def solve(system, right_side):
    """Elimination without pivoting: the fewest operations, and safe for the systems given to it."""
    system, x = ca.SX(system), ca.SX(right_side)
    n = system.size1()
    for k in range(n):
        system[k, k] = 1 / system[k, k]
        for i in range(k + 1, n):
            factor = system[i, k] * system[k, k]
            system[i, k + 1 :] -= factor * system[k, k + 1 :]
            x[i] -= factor * x[k]
    for k in reversed(range(n)):
        x[k] = (x[k] - sum(system[k, j] * x[j] for j in range(k + 1, n))) * system[k, k]
    return x


def newton(error, unknown):
    return solve(ca.jacobian(error, unknown), -error)


def sylvester():
    sample, a, b, c = sample_of((3, 3), (3, 3), (3, 3))
    x = ca.SX.sym("x", 3, 3)
    return [sample], solve(ca.jacobian(a @ x + x @ b, x), ca.vec(c))


def square_root():
    sample, a, x = *sample_of((3, 3)), ca.SX.sym("x", 3, 3)
    return [x, sample], newton(ca.vec(x @ x - a), x)


def riccati():
    sample, a, g, q = sample_of((4, 4), (4, 4), (4, 4))
    guess = ca.SX.sym("x", 4, 4)
    half = ca.tril(guess)
    x = ca.tril2symm(half)
    error = ca.tril(a.T @ x + x @ a - x @ ca.tril2symm(ca.tril(g)) @ x + q)
    change = newton(error.nz[:], half.nz[:])
    return [guess, sample], ca.tril2symm(ca.SX(half.sparsity(), change))


def linear():
    # This matrix needs pivoting, which straight-line code cannot do. CasADi's own solver is QR.
    sample, a, b = sample_of((6, 6), (6, 1))
    return [sample], ca.solve(a, b)


def inverse():
    sample, a = sample_of((4, 4))
    return [sample], ca.adj(a) * (1 / ca.det(a))


def qp():
    sample, q, c, a, b = sample_of((8, 8), (8, 1), (3, 8), (3, 1))
    system = ca.blockcat(ca.tril2symm(ca.tril(q)), a.T, a, ca.SX(3, 3))
    return [sample], ca.ldl_solve(ca.vertcat(-c, b), *ca.ldl(system, False))[:8]


def panda():
    # a, d and the twist in quarter turns, as in harness/src/arm.rs.
    links = [(0, 0.333, 0), (0, 0, -1), (0, 0.316, 1), (0.0825, 0, 1)]
    links += [(-0.0825, 0.384, -1), (0, 0, 1), (0.088, 0.107, 1)]
    angles = ca.SX.sym("q", 7)
    x, y, z = ca.SX(0), ca.SX(0), ca.SX(0)
    for (a, d, twist), q in reversed(list(zip(links, ca.vertsplit(angles)))):
        x, y, z = x * ca.cos(q) - y * ca.sin(q) + a, x * ca.sin(q) + y * ca.cos(q), z + d
        if twist:
            y, z = -twist * z, twist * y
    position = ca.vertcat(x, y, z)
    return [angles], ca.horzcat(position, ca.jacobian(position, angles))


generator = ca.CodeGenerator("casadi_peers.c")
for workload in [sylvester, square_root, riccati, linear, inverse, qp, panda]:
    inputs, output = workload()
    generator.add(ca.Function(f"peer_{workload.__name__}", inputs, [ca.cse(ca.densify(output))]))
generator.generate(sys.argv[1] + "/")
