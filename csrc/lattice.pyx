"""Dynamic programs over a batch of lattices.

Arcs of lattice i are arc_offsets[i]:arc_offsets[i + 1]. Nodes are numbered through the whole
batch, each arc running from a lower node to a higher one; lattice i starts at node_offsets[i]
and ends at node_offsets[i + 1] - 1. Two adjacency lists give each node's arcs in and out.
A path scores the sum of its arcs' scores and of transitions[label, next label].

`Graph` checks its own copy of the arrays once, and each call checks the scores' shapes, so no
loop below leaves its bounds. Faults are ValueErrors.
"""

from libc.math cimport INFINITY, exp, log
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

import numpy as np

ctypedef fused real:
    float
    double

cdef extern from "vector.h" nogil:
    enum: LANES
    void max_rows[R](R* out, const R* matrix, Py_ssize_t width, const int* rows, const R* values, int n)
    void sum_rows(double* out, const double* matrix, Py_ssize_t width, const int* rows,
                  const double* values, int n)
    void add_outer(double* matrix, Py_ssize_t width, const int* rows, const double* values, int n,
                   const double* other, double scale)

# Sums run on exponentials. Past these bounds that loses digits, and logarithms take over.
cdef double TINY = 1e-200
cdef double HUGE_LOG = 400.0


cdef struct Side:
    # Node v's arcs are arcs[first[v]:first[v + 1]]; labels runs in step with arcs.
    const int* first
    const int* arcs
    const int* labels


cdef struct Link:
    int arc
    int later  # The link that follows on the path, or -1.


cdef object adjacency(const int[::1] nodes, const int[::1] labels, Py_ssize_t n_nodes):
    """The three arrays of a Side, by counting sort."""
    cdef Py_ssize_t i, n = nodes.shape[0]
    arrays = np.zeros(n_nodes + 2, np.intc), np.empty(n + 1, np.intc), np.empty(n + 1, np.intc)
    cdef int[::1] first = arrays[0], arcs = arrays[1], sorted_labels = arrays[2]
    with nogil:
        for i in range(n):
            first[nodes[i] + 2] += 1
        for i in range(n_nodes):
            first[i + 2] += first[i + 1]
        for i in range(n):
            arcs[first[nodes[i] + 1]] = i
            sorted_labels[first[nodes[i] + 1]] = labels[i]
            first[nodes[i] + 1] += 1
    return arrays


cdef Side side_of(arrays):
    cdef const int[::1] first = arrays[0], arcs = arrays[1], labels = arrays[2]
    return Side(&first[0], &arcs[0], &labels[0])


cdef object padded(matrix):
    result = np.zeros((len(matrix), (len(matrix) + LANES - 1) // LANES * LANES), matrix.dtype)
    result[:, :len(matrix)] = matrix
    return result


cdef double log_sum(const double* values, int n) noexcept nogil:
    cdef double top = -INFINITY, total = 0
    cdef int k
    for k in range(n):
        top = max(top, values[k])
    if top == -INFINITY:
        return top
    for k in range(n):
        total += exp(values[k] - top)
    return top + log(total)


cdef double gather_exp(double* out, const double* values, Side side, int node) noexcept nogil:
    """Exponentials of the values of a node's arcs, less the largest, which is returned."""
    cdef int k, first = side.first[node], n = side.first[node + 1] - first
    cdef double top = -INFINITY
    for k in range(n):
        top = max(top, values[side.arcs[first + k]])
    for k in range(n):
        out[k] = exp(values[side.arcs[first + k]] - top) if top > -INFINITY else 0
    return top


cdef class Graph:
    cdef readonly Py_ssize_t n_lattices, n_arcs, n_labels
    cdef const int[::1] begins, ends, labels, node_offsets
    cdef object kept
    cdef Side into, out_of
    cdef int widest

    def __cinit__(self, begins, ends, labels, arc_counts, Py_ssize_t n_labels):
        """Arguments are one-dimensional int64 arrays; nodes count from 0 in each lattice."""
        self.n_lattices, self.n_arcs, self.n_labels = len(arc_counts), len(begins), n_labels
        if not len(begins) == len(ends) == len(labels):
            raise ValueError(f"{len(begins)} begins, {len(ends)} ends and {len(labels)} labels differ in number")
        if ((arc_counts < 0) | (arc_counts > self.n_arcs)).any() or arc_counts.sum() != self.n_arcs:
            raise ValueError(f"arc_counts must be counts that add up to the {self.n_arcs} arcs")
        if not 0 < n_labels < 1 << 15 or self.n_arcs + self.n_lattices >= 1 << 29:
            raise ValueError("a batch takes 1 to 32,767 labels and under 2**29 arcs")
        owners = np.repeat(np.arange(self.n_lattices), arc_counts)
        for bad, fault in (
            ((labels < 0) | (labels >= n_labels), f"has a label outside 0 to {n_labels - 1}"),
            ((begins < 0) | (ends > 2 * arc_counts[owners]), "has a node out of range"),
            (ends <= begins, "does not lead to a higher node: a cycle, or nodes out of order"),
        ):
            if bad.any():
                raise ValueError(f"arc {bad.argmax()} {fault}")
        finals = np.zeros(self.n_lattices, np.int64)
        np.maximum.at(finals, owners, ends)
        offsets = np.concatenate([[0], np.cumsum(finals + 1)])
        self.node_offsets = offsets.astype(np.intc)
        self.begins = (begins + offsets[owners]).astype(np.intc)
        self.ends = (ends + offsets[owners]).astype(np.intc)
        self.labels = labels.astype(np.intc)
        self.kept = (
            adjacency(self.ends, self.labels, offsets[self.n_lattices]),
            adjacency(self.begins, self.labels, offsets[self.n_lattices]),
        )
        self.into, self.out_of = side_of(self.kept[0]), side_of(self.kept[1])
        self.widest = max(np.diff(self.kept[0][0]).max(), np.diff(self.kept[1][0]).max(), 1)
        self.require_paths()

    cdef require_paths(self):
        cdef unsigned char[::1] reached = np.zeros(self.node_offsets[self.n_lattices], np.uint8)
        cdef int i, node, k
        for i in range(self.n_lattices):
            reached[self.node_offsets[i]] = 1
            for node in range(self.node_offsets[i], self.node_offsets[i + 1]):
                for k in range(self.into.first[node], self.into.first[node + 1]):
                    reached[node] |= reached[self.begins[self.into.arcs[k]]]
            if not reached[self.node_offsets[i + 1] - 1]:
                raise ValueError(f"lattice {i} has no path from its first node to its last")

    cdef require_fit(self, scores, transitions):
        for name, array, shape in (
            ("arc_scores", np.asarray(scores), (self.n_arcs,)),
            ("transitions", np.asarray(transitions), (self.n_labels, self.n_labels)),
        ):
            if array.shape != shape:
                raise ValueError(f"{name} has shape {array.shape}; these lattices need {shape}")
            if array.size and not array.max() < INFINITY:
                raise ValueError(f"{name} holds NaN or +inf")

    def best_paths(self, const real[::1] scores, const real[:, ::1] transitions, int n):
        """Up to n paths for each lattice, best first.

        Returns their arcs end to end, each path's length and score, and each lattice's count.
        """
        self.require_fit(scores, transitions)
        matrix = np.asarray(transitions)
        cdef real[:, ::1] table = padded(matrix)
        cdef real[::1] alpha = np.empty(self.n_arcs + 1, matrix.dtype)
        cdef real[::1] work = np.empty(self.widest + table.shape[1], matrix.dtype)
        cdef vector[int] arcs, lengths, counts
        cdef vector[double] totals
        cdef int i
        with nogil:
            for i in range(self.n_lattices):
                sweep_max(self, i, &scores[0], &table[0, 0], table.shape[1], &alpha[0], &work[0])
                counts.push_back(trace(self, i, n, &alpha[0], &table[0, 0], table.shape[1],
                                       arcs, lengths, totals))
        for i in range(self.n_lattices):
            if not counts[i]:
                raise ValueError(f"lattice {i} has no path with a finite score")
        return arcs, lengths, totals, counts

    cdef sweep_sum(self, const double[::1] scores, transitions, bint forwards):
        """For each arc, the log-sum over partial paths from one end up to and with that arc."""
        cdef Side source = self.into if forwards else self.out_of
        cdef Side target = self.out_of if forwards else self.into
        cdef double shift = top_of(transitions)
        cdef const double[:, ::1] logs = np.ascontiguousarray(transitions)
        cdef double[:, ::1] table = padded(np.exp(transitions - shift))
        result = np.empty(self.n_arcs + 1)
        cdef double[::1] alpha = result, weights = np.empty(self.widest), terms = np.empty(self.widest)
        cdef double[::1] sums = np.empty(table.shape[1])
        cdef int i, step, node, k, m, first, n, arc, label
        cdef double top, total
        cdef bint dense
        with nogil:
            for i in range(self.n_lattices):
                for step in range(self.node_offsets[i + 1] - self.node_offsets[i]):
                    node = self.node_offsets[i] + step if forwards else self.node_offsets[i + 1] - 1 - step
                    first = source.first[node]
                    n = source.first[node + 1] - first
                    top = gather_exp(&weights[0], &alpha[0], source, node)
                    dense = is_dense(target, node, table.shape[1])
                    if dense:
                        sum_rows(&sums[0], &table[0, 0], table.shape[1], source.labels + first, &weights[0], n)
                    for k in range(target.first[node], target.first[node + 1]):
                        arc, label = target.arcs[k], target.labels[k]
                        if step == 0:
                            alpha[arc] = scores[arc]
                            continue
                        if top == -INFINITY or scores[arc] == -INFINITY:
                            alpha[arc] = -INFINITY
                            continue
                        total = sums[label] if dense else 0
                        for m in range(0 if dense else n):
                            total += weights[m] * table[source.labels[first + m], label]
                        if total > TINY:
                            alpha[arc] = scores[arc] + top + shift + log(total)
                            continue
                        for m in range(n):
                            terms[m] = alpha[source.arcs[first + m]] + logs[source.labels[first + m], label]
                        alpha[arc] = scores[arc] + log_sum(&terms[0], n)
        return result

    def forward(self, const double[::1] scores, const double[:, ::1] transitions):
        """Each lattice's log-partition, and the forward sums that `backward` needs."""
        self.require_fit(scores, transitions)
        sums = self.sweep_sum(scores, np.asarray(transitions), True)
        result = np.zeros(self.n_lattices)
        cdef double[::1] alpha = sums, log_z = result, terms = np.empty(self.widest)
        cdef int i, k, first, n
        for i in range(self.n_lattices):
            first = self.into.first[self.node_offsets[i + 1] - 1]
            n = self.into.first[self.node_offsets[i + 1]] - first
            for k in range(n):
                terms[k] = alpha[self.into.arcs[first + k]]
            if n:
                log_z[i] = log_sum(&terms[0], n)
            if not -INFINITY < log_z[i] < INFINITY:
                raise ValueError(f"lattice {i} has no path with a finite score")
        return result, sums

    def backward(self, const double[::1] scores, const double[:, ::1] transitions,
                 const double[::1] alpha, const double[::1] log_z, const double[::1] factors,
                 bint with_pairs):
        """Marginals of arcs and, if asked, of label pairs, with lattice i counted factors[i] times."""
        self.require_fit(scores, transitions)
        if alpha.shape[0] != self.n_arcs + 1 or not log_z.shape[0] == factors.shape[0] == self.n_lattices:
            raise ValueError("the forward sums belong to other lattices")
        matrix = np.asarray(transitions)
        cdef double[::1] beta = self.sweep_sum(scores, matrix.T, False)
        cdef double shift = top_of(matrix)
        arrays = np.zeros(self.n_arcs), padded(np.zeros_like(matrix)), np.zeros_like(matrix)
        cdef double[::1] marginals = arrays[0]
        cdef double[:, ::1] scaled = arrays[1], exact = arrays[2]
        cdef double[::1] left = np.empty(self.widest), right = np.empty(self.widest)
        cdef double[::1] by_label = np.zeros(scaled.shape[1])
        cdef int i, node, k, m, arc, first, n, later
        cdef double scale
        with nogil:
            for i in range(self.n_lattices):
                for node in range(self.node_offsets[i], self.node_offsets[i + 1]):
                    first, later = self.into.first[node], self.out_of.first[node]
                    n = self.into.first[node + 1] - first
                    for k in range(first, first + n):
                        arc = self.into.arcs[k]
                        if scores[arc] > -INFINITY:
                            marginals[arc] = factors[i] * exp(alpha[arc] + beta[arc] - scores[arc] - log_z[i])
                    if not with_pairs:
                        continue
                    scale = (gather_exp(&left[0], &alpha[0], self.into, node) + shift - log_z[i]
                             + gather_exp(&right[0], &beta[0], self.out_of, node))
                    if scale < HUGE_LOG:
                        for k in range(later, self.out_of.first[node + 1]):
                            by_label[self.out_of.labels[k]] += right[k - later]
                        add_outer(&scaled[0, 0], scaled.shape[1], self.into.labels + first, &left[0], n,
                                  &by_label[0], factors[i] * exp(scale))
                        for k in range(later, self.out_of.first[node + 1]):
                            by_label[self.out_of.labels[k]] = 0
                        continue
                    for m in range(first, first + n):
                        for k in range(later, self.out_of.first[node + 1]):
                            exact[self.into.labels[m], self.out_of.labels[k]] += factors[i] * exp(
                                alpha[self.into.arcs[m]] + beta[self.out_of.arcs[k]] - log_z[i]
                                + transitions[self.into.labels[m], self.out_of.labels[k]])
        return arrays[0], arrays[1][:, :self.n_labels] * np.exp(matrix - shift) + arrays[2]

    def expand(self, const int[::1] words):
        """Split nodes by the last two words. A word of -1 is none, and leaves the history as it is.

        Returns rows of (begin, end, origin arc, second last word, last word), and arc counts.
        """
        if words.shape[0] != self.n_arcs:
            raise ValueError(f"words has shape ({words.shape[0]},); these lattices need ({self.n_arcs},)")
        cdef vector[int] rows, counts
        cdef vector[vector[pair[int64_t, int64_t]]] arriving  # For each node: history, new arc.
        cdef int i, node, base, final, k, arc, n_states, older, newer
        cdef size_t m, before
        cdef int64_t history
        with nogil:
            for i in range(self.n_lattices):
                base, final = self.node_offsets[i], self.node_offsets[i + 1] - 1
                before, n_states = rows.size(), 0
                arriving.clear()
                arriving.resize(final - base + 1)
                arriving[0].push_back(pair[int64_t, int64_t](0, -1))
                for node in range(final - base):
                    sort(arriving[node].begin(), arriving[node].end())
                    for m in range(arriving[node].size()):
                        history = arriving[node][m].first
                        if m == 0 or history != arriving[node][m - 1].first:
                            older, newer = (history >> 32) - 1, (history & 0xFFFFFFFFLL) - 1
                            for k in range(self.out_of.first[base + node], self.out_of.first[base + node + 1]):
                                arc = self.out_of.arcs[k]
                                arriving[self.ends[arc] - base].push_back(pair[int64_t, int64_t](
                                    history if words[arc] < 0
                                    else (<int64_t>newer + 1) << 32 | (<int64_t>words[arc] + 1),
                                    rows.size()))
                                rows.push_back(n_states)
                                rows.push_back(0)
                                rows.push_back(arc)
                                rows.push_back(older)
                                rows.push_back(newer)
                            n_states += 1
                        if node:
                            rows[arriving[node][m].second + 1] = n_states - 1
                for m in range(arriving[final - base].size() if final > base else 0):
                    rows[arriving[final - base][m].second + 1] = n_states
                counts.push_back((rows.size() - before) // 5)
        flat = np.array(<int[:rows.size()]>rows.data()) if rows.size() else np.zeros(0, np.intc)
        return flat.reshape(-1, 5), counts


cdef double top_of(transitions):
    top = transitions.max()
    return top if top > -INFINITY else 0.0


cdef inline bint is_dense(Side target, int node, Py_ssize_t width) noexcept nogil:
    """Whether scoring every label at once beats scoring the node's arcs one by one."""
    return (target.first[node + 1] - target.first[node]) * <Py_ssize_t>LANES >= width


cdef void sweep_max(Graph graph, int i, const real* scores, const real* table, Py_ssize_t width,
                    real* alpha, real* work) noexcept nogil:
    """For each arc of lattice i, the best partial path that ends with it."""
    cdef Side into = graph.into, out_of = graph.out_of
    cdef real* values = work + width
    cdef real best
    cdef int node, k, m, first, n, start = graph.node_offsets[i]
    for k in range(out_of.first[start], out_of.first[start + 1]):
        alpha[out_of.arcs[k]] = scores[out_of.arcs[k]]
    for node in range(start + 1, graph.node_offsets[i + 1] - 1):
        first = into.first[node]
        n = into.first[node + 1] - first
        for m in range(n):
            values[m] = alpha[into.arcs[first + m]]
        if is_dense(out_of, node, width):
            max_rows(work, table, width, into.labels + first, values, n)
            for k in range(out_of.first[node], out_of.first[node + 1]):
                alpha[out_of.arcs[k]] = work[out_of.labels[k]] + scores[out_of.arcs[k]]
            continue
        for k in range(out_of.first[node], out_of.first[node + 1]):
            best = -INFINITY
            for m in range(n):
                best = max(best, values[m] + table[into.labels[first + m] * width + out_of.labels[k]])
            alpha[out_of.arcs[k]] = best + scores[out_of.arcs[k]]


cdef int trace(Graph graph, int i, int n, const real* alpha, const real* table, Py_ssize_t width,
               vector[int]& arcs, vector[int]& lengths, vector[double]& totals) except -1 nogil:
    """Append the n best paths of lattice i, and return how many there were.

    Each path is followed back to the start along best arcs. Every arc passed over on the way
    queues a path whose score is known at once, so ties cost nothing extra.
    """
    cdef Side into = graph.into
    cdef int start = graph.node_offsets[i], final = graph.node_offsets[i + 1] - 1
    cdef vector[Link] links
    cdef priority_queue[pair[double, int]] queue  # Score, and minus the link: first come wins ties.
    cdef int found = 0, link = -1, node = final, k, choice
    cdef double total = 0, best, value
    cdef const real* column
    cdef size_t before
    while True:
        while node != start:
            column = table + graph.labels[links[link].arc] if link >= 0 else NULL
            best, choice = -INFINITY, -1
            for k in range(into.first[node], into.first[node + 1]):
                value = alpha[into.arcs[k]] + (column[into.labels[k] * width] if column else 0)
                if value > best:
                    best, choice = value, k
            if choice < 0 or best == INFINITY:
                return found
            if link < 0:
                total = best
            if found + 1 < n:
                for k in range(into.first[node], into.first[node + 1]):
                    value = alpha[into.arcs[k]] + (column[into.labels[k] * width] if column else 0)
                    if k != choice and value > -INFINITY:
                        queue.push(pair[double, int](total - (best - value), -<int>links.size()))
                        links.push_back(Link(into.arcs[k], link))
            links.push_back(Link(into.arcs[choice], link))
            link = links.size() - 1
            node = graph.begins[into.arcs[choice]]
        before = arcs.size()
        while link >= 0:
            arcs.push_back(links[link].arc)
            link = links[link].later
        lengths.push_back(arcs.size() - before)
        totals.push_back(total)
        found += 1
        if found >= n or queue.empty():
            return found
        total, link = queue.top().first, -queue.top().second
        queue.pop()
        node = graph.begins[links[link].arc]
