"""The problems' costs and a tree's masks in plain Python, straight from the definitions.

The compiled engine is checked and timed against this file, so it imports nothing from it. It
reads only data: a trap's blocks, a graph's points and clusters, a tree's merges.
"""

import math


def masks_of(tree):
    """The genes below each of a linkage tree's masks, in the order they are tried."""
    nodes = [[gene] for gene in range(len(tree.children) + 1)]
    for left, right in tree.children.tolist():
        nodes.append(nodes[left] + nodes[right])
    return [nodes[node] for node in tree.masks.tolist()]


def cost_of(task):
    """A function from a list of genes to the cost of a trap or of a CluSPT task."""
    if task.graph:
        graph = task.graph
        return cluspt_cost(graph.points.tolist(), graph.cluster_of.tolist(), graph.source)
    return trap_cost(task.blocks.tolist(), task.optimal_bits.tolist())


def trap_cost(blocks, optimal_bits):
    def cost(genes):
        score = 0
        for block in blocks:
            right = sum(genes[bit] == optimal_bits[bit] for bit in block)
            score += right if right == len(block) else len(block) - 1 - right
        return -score

    return cost


def cluspt_cost(points, cluster_of, source):
    clusters = clusters_by_size(cluster_of)
    weights = [[math.dist(one, other) for other in points] for one in points]

    def cost(genes):
        neighbours = [[] for _ in points]
        for one, other in cayley_edges(genes, clusters):
            neighbours[one].append(other)
            neighbours[other].append(one)
        distances, waiting = {source: 0.0}, [source]
        while waiting:
            vertex = waiting.pop()
            for neighbour in neighbours[vertex]:
                if neighbour not in distances:
                    distances[neighbour] = distances[vertex] + weights[vertex][neighbour]
                    waiting.append(neighbour)
        return sum(distances.values())

    return cost


def clusters_by_size(cluster_of):
    """Each cluster's vertices, the largest cluster first, as a genome lists them."""
    clusters = [
        [vertex for vertex, label in enumerate(cluster_of) if label == cluster]
        for cluster in sorted(set(cluster_of))
    ]
    return sorted(clusters, key=len, reverse=True)


def cayley_edges(genes, clusters):
    """A Prüfer string for each cluster, then one over the connectors, then the connectors."""
    chosen = genes[-len(clusters) :]
    connectors = [members[place] for members, place in zip(clusters, chosen, strict=True)]
    edges, start = [], 0
    for vertices in [*clusters, connectors]:
        stop = start + max(len(vertices) - 2, 0)
        for one, other in prufer_edges(genes[start:stop], len(vertices)):
            edges.append((vertices[one], vertices[other]))
        start = stop
    return edges


def prufer_edges(string, size):
    """Join each entry to the smallest leaf that is left, then join the last two nodes."""
    degrees = [1] * size
    for node in string:
        degrees[node] += 1
    edges = []
    for node in string:
        leaf = degrees.index(1)
        edges.append((leaf, node))
        degrees[leaf] -= 1
        degrees[node] -= 1
    if size > 1:
        edges.append(tuple(node for node in range(size) if degrees[node] == 1))
    return edges
