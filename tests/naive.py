"""The formulas, transcribed with loops and no thought for speed."""

import math
from itertools import combinations
from statistics import fmean, pvariance

import networkx as nx
from scipy.stats import beta as beta_law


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


def block_scores(A, node, u, homes, candidates, model, locality, hard_mixing):
    """Score each non-empty subset of `candidates`; `u` is nodes × communities."""
    mixing, regularity, size_prior = model
    others, everyone = [j for j in range(len(A)) if j != node], range(len(u[0]))
    degree, total = sum(A[node]), sum(sum(A[j]) for j in others)
    volume = [sum(sum(A[j]) * u[j][k] for j in others) / total for k in everyone]
    lift = {k: [mixing + (k == c) * (1 - mixing) / volume[k] for c in everyone] for k in candidates}
    if (home := homes[node]) in candidates and len(candidates) > 1:
        rest = {j: sum(A[j]) - A[node][j] for j in others}
        say = {j: A[node][j] * min(1, 10 / max(rest[j], 1e-9)) * u[j][home] ** 3 for j in others}
        heard = sum(say[j] * rest[j] for j in others)
        for c in candidates:
            sent = sum(say[j] * A[j][i] for j in others for i in others if homes[i] == c)
            sent *= 1 if c == home else min(mixing / hard_mixing, 1)
            usual = (sent / volume[c] + 10 * lift[home][c]) / (heard + 10)
            lift[home][c] = (1 - locality) * lift[home][c] + locality * usual
        whole = mixing + sum((lift[home][c] - mixing) * volume[c] for c in candidates)
        lift[home] = [value / whole for value in lift[home]]
    pure = {k: 1e-9 + sum(A[node][j] for j in others if u[j][k] == 1) for k in candidates}
    popularity, scores = [sum(row[k] for row in u) for k in everyone], {}
    for size in range(1, min(len(candidates), sum(weight > 0 for weight in A[node])) + 1):
        norm = sum(math.prod(popularity[k] for k in S) for S in combinations(everyone, size))
        odds = -1.75 * locality * (size - 1)
        for S in combinations(sorted(candidates), size):
            prior = size_prior[size - 1] * math.prod(popularity[k] for k in S) / norm
            score, uneven = odds + math.log(prior), 0.7 * locality
            part = {k: (1 - uneven) / size + uneven * pure[k] / sum(pure[c] for c in S) for k in S}
            for j in others:
                fit = sum(part[k] * lift[k][c] * u[j][c] for k in S for c in everyone)
                score += A[node][j] * math.log(fit) / (1 + locality * degree / 20)
            pulls = [[(1 - mixing) * u[j][k] / volume[k] for j in others] for k in S]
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


def joining_chance(weights, share, at_home, usual):
    """Give the chance that a node with edges of these `weights` joins a further community.

    It sends a `share` there and another `at_home`, and its fellow members send the `usual` one.
    """
    if share <= 0.05:
        return 0.0
    n, effective = len(weights), sum(weights) ** 2 / sum(w * w for w in weights)
    u = min(max(usual, 0.05), 0.95)
    divergence = sum(p * math.log(p / q) for p, q in [(share, u), (1 - share, 1 - u)] if p > 0)
    surprise = effective * divergence if share > u else 0
    is_real = beta_law.sf(0.25, 1 + n * share, 1 + n - n * share)
    chance = is_real / (1 + math.exp(2 * (1.8 - surprise)))
    if share >= 0.25 and share > at_home:
        return max(chance, beta_law.sf(2 / 3, 1 + effective * share, 1 + effective * at_home))
    return chance


def border_doubt(A, labels, node):
    """Give a node's rival and its mass at full locality; None if no neighbour is elsewhere."""
    neighbours, home = [j for j in range(len(A)) if A[node][j]], labels[node]
    sent = {k: sum(A[node][j] for j in neighbours if labels[j] == k) for k in sorted(set(labels))}
    rival = max((k for k in sent if k != home), key=sent.get)
    if not sent[rival]:
        return None
    outside = sum(
        A[node][j] / sum(A[node]) * A[j][i] / sum(A[j])
        for j in neighbours
        for i in range(len(A))
        if labels[i] != home
    )
    fellows = [j for j in range(len(A)) if labels[j] == home and j != node]
    unlinked, n = fmean(not A[node][j] for j in fellows), len(neighbours)
    x = unlinked * (n * outside + 0.5) / (n + 1)
    return rival, x**3 / (4 * x**3 + (1 - x) ** 3)


def edge_weights(A, members, labels):
    """Give nodes × communities: the weight that counts there. `members` has each node's set.

    An edge counts for a community that holds both its ends, and else for the neighbour's label.
    """
    nodes, everyone = range(len(A)), range(max(set().union(*members)) + 1)
    shared = {(i, j): sorted(members[i] & members[j]) for i in nodes for j in nodes if A[i][j]}
    sizes = [sum(k in own for own in members) for k in everyone]
    odds = {edge: {k: sizes[k] ** -2 for k in both} for edge, both in shared.items()}
    for _ in range(4):
        x = [[0.0 for _ in everyone] for _ in nodes]
        for (i, j), own in odds.items():
            for k in own:
                x[i][k] += A[i][j] * own[k] / sum(own.values())
        volumes = [sum(row[k] for row in x) for k in everyone]
        odds = {
            (i, j): {k: x[i][k] * x[j][k] / (volumes[k] * math.sqrt(sizes[k])) for k in both}
            for (i, j), both in shared.items()
        }
    weights = [[0.0 for _ in everyone] for _ in nodes]
    for (i, j), own in odds.items():
        best = [k for k in own if own[k] >= max(own.values()) * (1 - 1e-9)]
        weights[i][best[0] if best else labels[j]] += A[i][j]
    return weights


def map_equation(G, communities):
    """Give the nats for each step of a random walk, less those with one community."""

    def code(rates):
        return -sum(rate * math.log(rate / sum(rates)) for rate in rates if rate)

    total = 2 * G.size("weight")
    visits = {node: degree / total for node, degree in G.degree(weight="weight")}
    exits = [nx.cut_size(G, nodes, weight="weight") / total for nodes in communities]
    inside = sum(
        code([q, *map(visits.get, nodes)]) for q, nodes in zip(exits, communities, strict=True)
    )
    return code(exits) + inside - code(list(visits.values()))
