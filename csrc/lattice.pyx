"""Dynamic programs over a batch of lattices.

Arcs of lattice i are arc_offsets[i]:arc_offsets[i + 1]. Nodes are numbered through the whole
batch, each arc running from a lower node to a higher one; lattice i starts at node_offsets[i]
and ends at node_offsets[i + 1] - 1. Two adjacency lists give each node's arcs in and out.
A path scores the sum of its arcs' scores and of transitions[label, next label].

`Graph` checks its own copy of the arrays once, and each call checks the scores' shapes, so no
loop below leaves its bounds. Faults are ValueErrors. The sweeps themselves are in sweeps.h.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

import numpy as np

ctypedef fused real:
    float
    double

cdef extern from "sweeps.h" nogil:
    cdef cppclass Side:
        const int* first
        const int* arcs
        const int* labels
        const unsigned char* full
        int arc(int node, int k)

    cdef struct Batch:
        Side into, out_of
        const int* node_offsets
        int n_lattices, n_labels, widest
        bint chains

    cdef cppclass Paths:
        vector[int] arcs, lengths, counts
        vector[double] totals

    void sweep_best[T](const Batch&, const T* scores, const T* transitions, T* alpha, int threads) except +
    void trace[T](const Batch&, const int* begins, const T* transitions, const T* alpha, int n,
                  Paths&) except +
    void sweep_forward[T](const Batch&, const T* scores, const double* transitions, double* alpha,
                       double* log_z, int threads) except +
    void sweep_backward[T](const Batch&, const T* scores, const double* transitions,
                        const double* alpha, const double* log_z, const double* factors,
                        T* marginals, double* pairs, int threads) except +


cdef tuple adjacency(const int[::1] nodes, const int[::1] labels, Py_ssize_t n_nodes, int n_labels):
    """The arrays of a Side, by counting sort."""
    cdef Py_ssize_t i, k, n = nodes.shape[0]
    arrays = (np.zeros(n_nodes + 2, np.intc), np.empty(n + 1, np.intc), np.empty(n + 1, np.intc),
              np.zeros(n_nodes + 1, np.uint8))
    cdef int[::1] first = arrays[0], arcs = arrays[1], sorted_labels = arrays[2]
    cdef unsigned char[::1] full = arrays[3]
    cdef int strays
    with nogil:
        for i in range(n):
            first[nodes[i] + 2] += 1
        for i in range(n_nodes):
            first[i + 2] += first[i + 1]
        for i in range(n):
            k = first[nodes[i] + 1]
            first[nodes[i] + 1] = k + 1
            arcs[k], sorted_labels[k] = i, labels[i]
        for i in range(n_nodes):
            if first[i + 1] - first[i] == n_labels:
                strays = arcs[first[i + 1] - 1] - arcs[first[i]] - (n_labels - 1)
                for k in range(n_labels):
                    strays |= sorted_labels[first[i] + k] ^ <int>k
                full[i] = not strays
    return arrays


cdef Side side_of(arrays):
    cdef const int[::1] first = arrays[0], arcs = arrays[1], labels = arrays[2]
    cdef const unsigned char[::1] full = arrays[3]
    cdef Side side
    side.first, side.labels, side.full = &first[0], &labels[0], &full[0]
    side.arcs = <const int*>NULL if arcs is None else &arcs[0]
    return side


cdef require_size(n_labels, n_arcs_and_lattices):
    if not 0 < n_labels < 1 << 15 or n_arcs_and_lattices >= 1 << 29:
        raise ValueError("a batch takes 1 to 32,767 labels and under 2**29 arcs")


cdef class Graph:
    cdef readonly Py_ssize_t n_lattices, n_arcs, n_labels
    cdef const int[::1] begins, ends  # None for chains.
    cdef const int[::1] node_offsets
    cdef object kept
    cdef Batch batch

    def __init__(self, const int64_t[::1] begins, const int64_t[::1] ends, const int64_t[::1] labels,
                 const int64_t[::1] arc_counts, Py_ssize_t n_labels):
        """Nodes count from 0 in each lattice."""
        cdef Py_ssize_t i, n_arcs = begins.shape[0], n_lattices = arc_counts.shape[0], arc = 0
        if not n_arcs == ends.shape[0] == labels.shape[0]:
            raise ValueError(f"{n_arcs} begins, {len(ends)} ends and {len(labels)} labels differ in number")
        counts = np.array(arc_counts)
        if ((counts < 0) | (counts > n_arcs)).any() or counts.sum() != n_arcs:
            raise ValueError(f"arc_counts must be counts that add up to the {n_arcs} arcs")
        require_size(n_labels, n_arcs + n_lattices)
        cdef int[:, ::1] own = np.empty((3, n_arcs), np.intc)
        cdef int[::1] offsets = np.zeros(n_lattices + 1, np.intc)
        cdef int64_t final, begin, end, label, count
        for i in range(n_lattices):
            final, count = 0, min(arc_counts[i], n_arcs - arc)
            for _ in range(count):
                begin, end, label = begins[arc], ends[arc], labels[arc]
                if not 0 <= label < n_labels:
                    raise ValueError(f"arc {arc} has a label outside 0 to {n_labels - 1}")
                if begin < 0 or end > 2 * count:
                    raise ValueError(f"arc {arc} has a node out of range")
                if end <= begin:
                    raise ValueError(f"arc {arc} does not lead to a higher node: a cycle, or nodes out of order")
                own[0, arc], own[1, arc], own[2, arc] = offsets[i] + begin, offsets[i] + end, label
                final = max(final, end)
                arc += 1
            offsets[i + 1] = offsets[i] + final + 1
        into = adjacency(own[1], own[2], offsets[n_lattices], n_labels)
        out_of = adjacency(own[0], own[2], offsets[n_lattices], n_labels)
        self.begins, self.ends = own[0], own[1]
        self.hold(offsets, into, out_of, n_arcs, n_labels)
        self.require_paths()

    @staticmethod
    def chains(const int64_t[::1] lengths, Py_ssize_t n_labels):
        """Arcs in order of sentence, position and label, which need no listing."""
        cdef vector[int64_t] sizes
        cdef double total = 0
        cdef Py_ssize_t i
        for i in range(lengths.shape[0]):
            sizes.push_back(lengths[i])
            total += sizes.back() if sizes.back() >= 0 else INFINITY
        if not total * n_labels < 1 << 29:
            raise ValueError("lengths must not be negative, and must make under 2**29 arcs")
        require_size(n_labels, total * n_labels + sizes.size())
        cdef int node = 0, arc = 0, n_arcs = <int>total * n_labels, n_nodes = <int>total + sizes.size()
        cdef int[::1] offsets = np.zeros(sizes.size() + 1, np.intc), first = np.zeros(n_nodes + 2, np.intc)
        # Node v has arcs in if entered[v], and arcs out if entered[v + 1].
        cdef unsigned char[::1] entered = np.zeros(n_nodes + 1, np.uint8)
        for i in range(<Py_ssize_t>sizes.size()):
            offsets[i + 1] = offsets[i] + sizes[i] + 1
            first[offsets[i] + 1] = arc
            for node in range(offsets[i] + 1, offsets[i + 1]):
                arc += n_labels
                entered[node], first[node + 1] = 1, arc
        first[n_nodes + 1] = arc
        cdef Graph graph = Graph.__new__(Graph)
        labels = np.arange(n_labels, dtype=np.intc)
        graph.begins = graph.ends = None
        graph.hold(offsets, (first, None, labels, entered), (first[1:], None, labels, entered[1:]), n_arcs, n_labels)
        return graph

    cdef hold(self, const int[::1] offsets, into, out_of, int n_arcs, int n_labels):
        self.node_offsets = offsets
        self.n_lattices, self.n_arcs, self.n_labels = offsets.shape[0] - 1, n_arcs, n_labels
        self.kept = into, out_of
        self.batch = Batch(side_of(into), side_of(out_of), &offsets[0], self.n_lattices, n_labels, 1, True)
        cdef const int* ins = self.batch.into.first
        cdef const int* outs = self.batch.out_of.first
        cdef int i, node
        for node in range(offsets[self.n_lattices]):
            self.batch.widest = max(self.batch.widest, ins[node + 1] - ins[node], outs[node + 1] - outs[node])
        cdef Side ahead = self.batch.out_of, behind = self.batch.into
        for i in range(self.n_lattices):
            for node in range(offsets[i], offsets[i + 1] - 1):
                if not (ahead.full[node] and behind.full[node + 1] and ahead.arc(node, 0) == behind.arc(node + 1, 0)):
                    self.batch.chains = False

    cdef Py_ssize_t n_sums(self):
        return (2 if self.batch.chains else 1) * self.n_arcs + 1

    cdef require_paths(self):
        cdef unsigned char[::1] reached = np.zeros(self.node_offsets[self.n_lattices], np.uint8)
        cdef Side into = self.batch.into
        cdef int i, node, k
        for i in range(self.n_lattices):
            reached[self.node_offsets[i]] = 1
            for node in range(self.node_offsets[i], self.node_offsets[i + 1]):
                for k in range(into.first[node], into.first[node + 1]):
                    if reached[self.begins[into.arcs[k]]]:
                        reached[node] = 1
                        break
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

    def best_paths(self, const real[::1] scores, const real[:, ::1] transitions, int n, int threads=1):
        """Up to n paths for each lattice, best first.

        Returns their arcs end to end, each path's length and score, and each lattice's count.
        """
        self.require_fit(scores, transitions)
        cdef real[::1] alpha = np.empty(self.n_arcs + 1, np.float32 if real is float else np.float64)
        cdef const int* begins = <const int*>NULL if self.begins is None else &self.begins[0]
        cdef Paths paths
        cdef int i
        with nogil:
            sweep_best(self.batch, &scores[0], &transitions[0, 0], &alpha[0], threads)
            trace(self.batch, begins, &transitions[0, 0], &alpha[0], n, paths)
        for i in range(self.n_lattices):
            if not paths.counts[i]:
                raise ValueError(f"lattice {i} has no path with a finite score")
        return paths.arcs, paths.lengths, paths.totals, paths.counts

    def forward(self, const real[::1] scores, const double[:, ::1] transitions, int threads=1):
        """Each lattice's log-partition, and the forward sums that `backward` needs."""
        self.require_fit(scores, transitions)
        arrays = np.empty(self.n_lattices), np.empty(self.n_sums())
        cdef double[::1] log_z = arrays[0], alpha = arrays[1]
        cdef int i
        with nogil:
            sweep_forward(self.batch, &scores[0], &transitions[0, 0], &alpha[0], &log_z[0], threads)
        for i in range(self.n_lattices):
            if not -INFINITY < log_z[i] < INFINITY:
                raise ValueError(f"lattice {i} has no path with a finite score")
        return arrays

    def backward(self, const real[::1] scores, const double[:, ::1] transitions,
                 const double[::1] alpha, const double[::1] log_z, const double[::1] factors,
                 bint with_pairs, int threads=1):
        """Marginals of arcs and, if asked, of label pairs, with lattice i counted factors[i] times.

        Sums are in float64. The arcs' marginals are then rounded to the type of their scores.
        """
        self.require_fit(scores, transitions)
        if alpha.shape[0] != self.n_sums() or not log_z.shape[0] == factors.shape[0] == self.n_lattices:
            raise ValueError("the forward sums belong to other lattices")
        arrays = np.empty(self.n_arcs, np.float32 if real is float else np.float64), np.zeros((self.n_labels,) * 2)
        cdef real[::1] marginals = arrays[0]
        cdef double[:, ::1] pairs = arrays[1]
        with nogil:
            sweep_backward(self.batch, &scores[0], &transitions[0, 0], &alpha[0], &log_z[0], &factors[0],
                           &marginals[0], &pairs[0, 0] if with_pairs else NULL, threads)
        return arrays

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
        cdef Side out_of = self.batch.out_of
        cdef const int* ends = <const int*>NULL if self.ends is None else &self.ends[0]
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
                            for k in range(out_of.first[base + node + 1] - out_of.first[base + node]):
                                arc = out_of.arc(base + node, k)
                                arriving[ends[arc] - base if ends else node + 1].push_back(pair[int64_t, int64_t](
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
