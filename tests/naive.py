"""The formulas, transcribed with loops and no thought for speed."""

import math
from itertools import combinations
from statistics import fmean, pvariance


def power_set(count):
    return [s for size in range(1, count + 1) for s in combinations(range(count), size)]


def ecmdd_costs(D, medoids, sets, eta, gamma, spread="difference"):
    n = len(D)
    scale = fmean(D[i][j] for i in range(n) for j in range(n) if D[i][j] > 0)
    costs = {}
    for A in sets:
        taus = [[D[i][medoids[k]] for k in A] for i in range(n)]
        if len(A) == 1:
            costs[A] = [t[0] for t in taus]
            continue
        if spread == "variance":
            uneven = [pvariance(map(float, t)) / scale for t in taus]
        else:
            uneven = [fmean(abs(a - b) for a, b in combinations(t, 2)) for t in taus]
        merits = [uneven[i] + eta * fmean(taus[i]) for i in range(n)]
        p = next(i for i in range(n) if merits[i] <= min(merits) * (1 + 1e-10))
        costs[A] = [(D[i][p] + gamma * fmean(taus[i])) / (1 + gamma) for i in range(n)]
    return costs


def mecm_costs(D, medoids, sets, eta, gamma):
    def cost(i, A):
        squares = [D[i][medoids[k]] ** 2 for k in A]
        if len(A) == 1:
            return squares[0]
        pairs = list(combinations([medoids[k] for k in A], 2))
        rho = sum(abs(D[i][v] - D[i][w]) for v, w in pairs) / (eta * sum(D[v][w] for v, w in pairs))
        return (gamma * fmean(squares) + rho * min(squares)) / (1 + gamma)

    return {A: [cost(i, A) for i in range(len(D))] for A in sets}


def masses(costs, alpha, beta, delta):
    result = []
    for i in range(len(costs[(0,)])):
        free = [A for A in costs if costs[A][i] == 0 and len(A) == 1]
        if free:
            result.append({A: float(A in free) for A in [(), *costs]})
            continue
        raw = {A: (len(A) ** alpha * costs[A][i]) ** (-1 / (beta - 1)) for A in costs}
        raw[()] = (delta**2) ** (-1 / (beta - 1))
        result.append({A: value / sum(raw.values()) for A, value in raw.items()})
    return result


def objective(costs, m, alpha, beta, delta):
    placed = sum(
        len(A) ** alpha * m[i][A] ** beta * costs[A][i] for A in costs for i in range(len(m))
    )
    return placed + sum(delta**2 * row[()] ** beta for row in m)


def next_medoids(D, medoids, m, beta):
    medoids = list(medoids)
    for k in range(len(medoids)):
        free = [j for j in range(len(D)) if j == medoids[k] or j not in medoids]
        medoids[k] = min(
            free, key=lambda j, k=k: sum(m[i][(k,)] ** beta * D[i][j] for i in range(len(D)))
        )
    return medoids


def block_scores(A, node, u, candidates, mixing, regularity, size_prior, popularity):
    """Score each subset of `candidates`; `u` is nodes × communities."""
    others = [j for j in range(len(A)) if j != node]
    degree, total = sum(A[node]), sum(sum(A[j]) for j in others)
    volume = [sum(sum(A[j]) * u[j][k] for j in others) for k in range(len(u[0]))]
    scores = {(): math.log(0.001)}
    for size in range(1, len(candidates) + 1):
        norm = sum(
            math.prod(popularity[k] for k in S) for S in combinations(range(len(u[0])), size)
        )
        for S in combinations(sorted(candidates), size):
            score = math.log(size_prior[size - 1] * math.prod(popularity[k] for k in S) / norm)
            for j in others:
                fit = fmean(u[j][k] * total / volume[k] for k in S)
                score += A[node][j] * math.log(mixing + (1 - mixing) * fit)
            pulls = [[(1 - mixing) * u[j][k] * total / volume[k] for j in others] for k in S]
            seen = [
                sum(A[node][j] * p / (mixing + p) for j, p in zip(others, row, strict=True))
                for row in pulls
            ]
            seen.append(max(degree - sum(seen), 0))
            due = [degree * (1 - mixing) / size] * size + [degree * mixing]
            deviance = sum(
                o * math.log(o / e) - o + e if o else e for o, e in zip(seen, due, strict=True)
            )
            scores[S] = score + size / 2 * math.log(regularity) - (regularity - 1) * deviance
    return scores
