/* The dynamic programs of lattice.pyx, which explains the layout and checks every bound. */
#pragma once
#include <memory>
#include <queue>

#include "threads.h"
#include "vector.h"

/* Sums run on exponentials. Past these bounds that loses digits, and logarithms take over. */
constexpr double TINY = 1e-200, HUGE_LOG = 400;
constexpr double CHAIN_SPREAD = 100;
constexpr int LANES = 16, MOST_SHARES = 16, SHARE_ARCS = 1 << 14;

/* Node v's arcs are arcs[first[v]:first[v + 1]]; labels runs in step with arcs. A node is full
   if it has one arc of each label, numbered in a row, as in a chain: no index need be read.
   Chains as such list no arcs, which are in order, and have one row of labels for every node. */
struct Side {
    const int *first, *arcs, *labels;
    const unsigned char *full;

    INLINE int count(int node) const { return first[node + 1] - first[node]; }

    INLINE int arc(int node, int k) const { return arcs ? arcs[first[node] + k] : first[node] + k; }
    INLINE const int *labels_of(int node) const { return arcs ? labels + first[node] : labels; }

    template <class T> INLINE const T *gather(const T *values, int node, T *spare) const {
        if (full[node]) return values + arc(node, 0);
        for (int k = 0, n = count(node); k < n; k++) spare[k] = values[arc(node, k)];
        return spare;
    }

    /* values[arc] = value(k) for the node's k-th arc. */
    template <class T, class Value> INLINE void fill(T *values, int node, const Value &value) const {
        const int n = count(node);
        if (full[node]) {
            T *row = values + arc(node, 0);
            SIMD
            for (int k = 0; k < n; k++) row[k] = value(k);
        } else {
            for (int k = 0; k < n; k++) values[arc(node, k)] = value(k);
        }
    }
};

struct Batch {
    Side into, out_of;
    const int *node_offsets;
    int n_lattices, n_labels, widest;
    bool chains; /* Whether every node is full, and its arcs lead to the next. */

    int n_arcs() const { return into.first[node_offsets[n_lattices]]; }

    /* Bounds of runs of lattices. They do not depend on the threads, so neither does a sum. */
    std::vector<int> shares() const {
        int size = std::max(SHARE_ARCS, n_arcs() / MOST_SHARES), done = 0;
        std::vector<int> bounds{0};
        for (int i = 1; i < n_lattices; i++)
            if (int before = into.first[node_offsets[i]]; before - done >= size) {
                bounds.push_back(i);
                done = before;
            }
        bounds.push_back(n_lattices);
        return bounds;
    }
};

/* A matrix over pairs of labels, its rows padded so that loops over them have no tail. */
template <class T> struct Table {
    ptrdiff_t width;
    Aligned<T> cells;

    Table(int n_rows, int n) : width(round_up(n, LANES)), cells(n_rows * width) {}
    template <class Cell> Table(int n, const Cell &cell) : Table(n, n) {
        widest([&](auto) {
            for (ptrdiff_t i = 0; i < n; i++)
                for (ptrdiff_t j = 0; j < n; j++) row(i)[j] = cell(i, j);
        });
    }
    INLINE T *row(ptrdiff_t i) { return cells.data() + i * width; }
};

/* Rows for the values at one node. */
template <class T> struct Scratch {
    ptrdiff_t size;
    Aligned<T> cells;

    explicit Scratch(const Batch &batch)
        : size(round_up(std::max(batch.widest, batch.n_labels), LANES)), cells(6 * size) {}
    T *operator[](int row) { return cells.data() + row * size; }
};

struct Best {
    static constexpr float NOTHING = -INFINITY;
    template <class T> static INLINE T add(T total, T a, T b) { return larger(total, a + b); }
};

struct Sum {
    static constexpr float NOTHING = 0;
    template <class T> static INLINE T add(T total, T a, T b) { return total + a * b; }
};

/* Columns j onwards of `combine`, in blocks of N vectors that stay in registers. */
template <class Ring, int N, int W, class T>
static INLINE void combine_blocks(T *out, const Table<T> &table, ptrdiff_t j, const int *rows,
                                  const T *values, int n) {
    for (; j + N * W <= table.width; j += N * W) {
        T totals[N][W];
        UNROLL
        for (int v = 0; v < N; v++) {
            SIMD
            for (int w = 0; w < W; w++) totals[v][w] = Ring::NOTHING;
        }
        for (int k = 0; k < n; k++) {
            const T *row = table.cells.data() + rows[k] * table.width + j, value = values[k];
            UNROLL
            for (int v = 0; v < N; v++) {
                SIMD
                for (int w = 0; w < W; w++)
                    totals[v][w] = Ring::add(totals[v][w], value, row[v * W + w]);
            }
        }
        UNROLL
        for (int v = 0; v < N; v++) {
            SIMD
            for (int w = 0; w < W; w++) out[j + v * W + w] = totals[v][w];
        }
    }
    if constexpr (N > 1) combine_blocks<Ring, N / 2, W>(out, table, j, rows, values, n);
}

/* For each of the node's arcs on side `to`: the ring's total, over its arcs on side `from`,
   of their values with the table's cell for the two labels. */
template <class Ring, int BYTES, class T>
static INLINE const T *combine(const Side &from, const Side &to, int node, const Table<T> &table,
                               const T *values, T *by_label, T *by_arc) {
    const int *rows = from.labels_of(node), *columns = to.labels_of(node);
    int n = from.count(node), m = to.count(node);
    if (table.width > LANES ? m * ptrdiff_t(LANES) >= table.width : m > 2) {
        combine_blocks<Ring, 6, BYTES / sizeof(T)>(by_label, table, 0, rows, values, n);
        if (to.full[node]) return by_label;
        for (int k = 0; k < m; k++) by_arc[k] = by_label[columns[k]];
        return by_arc;
    }
    for (int k = 0; k < m; k++) {
        T total = Ring::NOTHING;
        const T *column = table.cells.data() + columns[k];
        for (int i = 0; i < n; i++) total = Ring::add(total, values[i], column[rows[i] * table.width]);
        by_arc[k] = total;
    }
    return by_arc;
}

/* For each arc, the score of the best partial path that ends with it. */
template <class T>
static void sweep_best(const Batch &batch, const T *scores, const T *transitions, T *alpha,
                       int threads) {
    const Side &into = batch.into, &out_of = batch.out_of;
    Table<T> table(batch.n_labels, [&](auto i, auto j) { return transitions[i * batch.n_labels + j]; });
    std::vector<int> bounds = batch.shares();
    share_out(bounds.size() - 1, threads, [&](int share) {
        Scratch<T> spare(batch);
        widest([&](auto bytes) {
            for (int i = bounds[share]; i < bounds[share + 1]; i++) {
                int start = batch.node_offsets[i];
                const T *own = out_of.gather(scores, start, spare[0]);
                out_of.fill(alpha, start, [=](int k) { return own[k]; });
                for (int node = start + 1; node < batch.node_offsets[i + 1] - 1; node++) {
                    const T *before = into.gather(alpha, node, spare[1]);
                    const T *best = combine<Best, decltype(bytes)::value>(
                        into, out_of, node, table, before, spare[2], spare[3]);
                    own = out_of.gather(scores, node, spare[0]);
                    out_of.fill(alpha, node, [=](int k) { return best[k] + own[k]; });
                }
            }
        });
    });
}

/* values[k] = alpha + column[label] for each arc into the node. Gives the first of the best, or -1. */
template <class T>
static INLINE int best_way_in(const Side &into, int node, const T *alpha, const T *column, T *values) {
    int n = into.count(node);
    if (into.full[node]) {
        const T *own = alpha + into.arc(node, 0);
        SIMD
        for (int k = 0; k < n; k++) values[k] = own[k] + column[k];
    } else {
        for (int k = 0; k < n; k++) values[k] = alpha[into.arc(node, k)] + column[into.labels_of(node)[k]];
    }
    T top = largest(values, n);
    int choice = n;
    for (int k = 0; k < n; k++) choice = std::min(choice, values[k] == top ? k : n);
    return choice < n && top > -INFINITY && top < INFINITY ? choice : -1;
}

/* The best paths of every lattice, end to end. */
struct Paths {
    std::vector<int> arcs, lengths, counts;
    std::vector<double> totals;
};

/* Up to n paths of each lattice, from the sums of `sweep_best`.

Each path is followed back to the start along best arcs. Every arc passed over on the way queues
a path whose score is known at once, so ties cost nothing extra. */
template <class T>
static void trace(const Batch &batch, const int *begins, const T *transitions, const T *alpha, int n,
                  Paths &paths) {
    struct Link { int arc, begin, label, later; };
    const Side &into = batch.into;
    /* A row for each label that may follow, and one of zeros for the end of a path. */
    Table<T> columns(batch.n_labels + 1, batch.n_labels);
    for (ptrdiff_t i = 0; i < batch.n_labels; i++)
        for (ptrdiff_t j = 0; j < batch.n_labels; j++) columns.row(j)[i] = transitions[i * batch.n_labels + j];
    Aligned<T> spare(batch.widest);
    std::vector<Link> links;
    T *values = spare.data();

    /* Extends the path at `link` back to the start, unless no finite one does. */
    auto follow = [&](int node, int start, int &link, double &total, auto *queue) {
        bool finite = true;
        widest([&](auto) {
            while (node != start) {
                const T *column = columns.row(link < 0 ? batch.n_labels : links[link].label);
                int choice = best_way_in(into, node, alpha, column, values);
                if (!(finite = choice >= 0)) return;
                if (link < 0) total = values[choice];
                auto way = [&](int k) {
                    int arc = into.arc(node, k);
                    return Link{arc, batch.chains ? node - 1 : begins[arc], into.labels_of(node)[k], link};
                };
                for (int k = 0; queue && k < into.count(node); k++)
                    if (k != choice && values[k] > -INFINITY) {
                        queue->emplace(total - (double(values[choice]) - values[k]), -int(links.size()));
                        links.push_back(way(k));
                    }
                links.push_back(way(choice));
                link = links.size() - 1;
                node = links[link].begin;
            }
        });
        return finite;
    };
    for (int i = 0; i < batch.n_lattices; i++) {
        std::priority_queue<std::pair<double, int>> queue; /* Minus the link: first come wins ties. */
        int found = 0, link = -1, node = batch.node_offsets[i + 1] - 1;
        double total = 0;
        links.clear();
        while (follow(node, batch.node_offsets[i], link, total, found + 1 < n ? &queue : nullptr)) {
            size_t before = paths.arcs.size();
            for (; link >= 0; link = links[link].later) paths.arcs.push_back(links[link].arc);
            paths.lengths.push_back(paths.arcs.size() - before);
            paths.totals.push_back(total);
            if (++found >= n || queue.empty()) break;
            total = queue.top().first, link = -queue.top().second;
            queue.pop();
            node = links[link].begin;
        }
        paths.counts.push_back(found);
    }
}

static double log_sum(const double *values, int n) {
    double top = largest(values, n), total = 0;
    if (top == -INFINITY) return top;
    for (int k = 0; k < n; k++) total += exp(values[k] - top);
    return top + log(total);
}

/* Exponentials of the values less the largest, which is returned. */
template <class T> static INLINE double scaled_exps(double *out, const T *values, int n) {
    double top = largest(values, n), shift = top > -INFINITY ? top : 0;
    SIMD
    for (int k = 0; k < n; k++) out[k] = vector_exp(values[k] - shift);
    return top;
}

/* Log-sums over partial paths, from one end of a lattice up to and with each arc. */
struct Sums {
    const Side &from, &to;
    const double *scores = nullptr, *transitions; /* Plain chains read their scores as given. */
    std::vector<double> widened;
    ptrdiff_t from_stride, to_stride;
    double shift;
    Table<double> table;
    /* Where any label may follow any other at a bounded cost, what underflows in a chain is too
       small to matter. Its sums then need no logarithms, and one exponential for each arc. */
    bool plain;

    template <class T>
    Sums(const Batch &batch, const T *given, const double *transitions, bool forwards)
        : from(forwards ? batch.into : batch.out_of), to(forwards ? batch.out_of : batch.into),
          transitions(transitions), from_stride(forwards ? batch.n_labels : 1),
          to_stride(forwards ? 1 : batch.n_labels),
          shift(larger(largest(transitions, from_stride * to_stride * batch.n_labels), -1e300)),
          table(batch.n_labels, [&](auto i, auto j) { return vector_exp(pair(i, j) - shift); }),
          plain(batch.chains && std::all_of(transitions, transitions + size_t(batch.n_labels) * batch.n_labels,
                                            [&](double score) { return score > shift - CHAIN_SPREAD; })) {
        if constexpr (std::is_same_v<T, double>) scores = given;
        else if (!plain) widened.assign(given, given + batch.n_arcs()), scores = widened.data();
    }

    INLINE double pair(ptrdiff_t source, ptrdiff_t target) const {
        return transitions[source * from_stride + target * to_stride];
    }

    INLINE void begin(double *sums, int node, Scratch<double> &spare) const {
        const double *own = to.gather(scores, node, spare[0]);
        to.fill(sums, node, [=](int k) { return own[k]; });
    }

    /* Crosses a node. Leaves `scaled_exps` of the arcs that came to it in spare[0], and returns. */
    template <int BYTES> INLINE double cross(double *sums, int node, Scratch<double> &spare) const {
        int n = from.count(node), m = to.count(node), n_tiny = 0;
        const double *before = from.gather(sums, node, spare[1]);
        double top = scaled_exps(spare[0], before, n), base = top + shift;
        const double *totals = combine<Sum, BYTES>(from, to, node, table, spare[0], spare[2], spare[3]);
        const double *own = to.gather(scores, node, spare[4]);
        to.fill(sums, node, [=](int k) { return own[k] + base + vector_log(larger(totals[k], TINY)); });
        for (int k = 0; k < m; k++) n_tiny += totals[k] <= TINY;
        for (int k = 0; n_tiny && top > -INFINITY && k < m; k++) {
            if (totals[k] > TINY || own[k] == -INFINITY) continue;
            for (int i = 0; i < n; i++)
                spare[5][i] = before[i] + pair(from.labels_of(node)[i], to.labels_of(node)[k]);
            sums[to.arc(node, k)] = own[k] + log_sum(spare[5], n);
        }
        return top;
    }
};

static INLINE double sum_of(const double *values, int n) {
    double total = 0;
    PRAGMA(omp simd reduction(+ : total))
    for (int k = 0; k < n; k++) total += values[k];
    return total;
}

/* A plain chain's log-partition. Leaves each position's forward weights, which add up to 1, in
   `alpha`, and what flowed into it from the position before in `inflow`. */
template <int W, class T>
static INLINE double chain_forward(const Batch &batch, const Sums &sums, const T *scores, int start, int last,
                                   double *alpha, double *inflow, Scratch<double> &spare) {
    const int n = batch.n_labels, *labels = batch.out_of.labels_of(start);
    double log_z = 0, *flow = spare[0];
    std::fill_n(flow, n, 1.0);
    for (int node = start; node < last; node++) {
        int arc = batch.out_of.arc(node, 0);
        double *own = alpha + arc, top = scaled_exps(own, scores + arc, n);
        SIMD
        for (int k = 0; k < n; k++) own[k] *= inflow[arc + k] = flow[k];
        double total = sum_of(own, n), scale = 1 / total;
        if (node + 1 < last) combine_blocks<Sum, 12, W>(flow, sums.table, 0, labels, own, n);
        SIMD
        for (int k = 0; k < n; k++) own[k] *= scale, flow[k] *= scale;
        log_z += top + log(total) + (node > start ? sums.shift : 0);
    }
    return log_z;
}

/* `alpha` has room for two numbers for each arc if the batch is of chains. */
template <class T>
static void sweep_forward(const Batch &batch, const T *scores, const double *transitions,
                          double *alpha, double *log_z, int threads) {
    Sums sums(batch, scores, transitions, true);
    std::vector<int> bounds = batch.shares();
    share_out(bounds.size() - 1, threads, [&](int share) {
        Scratch<double> spare(batch);
        widest([&](auto bytes) {
            for (int i = bounds[share]; i < bounds[share + 1]; i++) {
                int start = batch.node_offsets[i], last = batch.node_offsets[i + 1] - 1;
                if (sums.plain) {
                    double *inflow = alpha + batch.n_arcs();
                    log_z[i] = chain_forward<decltype(bytes)::value / 8>(batch, sums, scores, start, last, alpha, inflow, spare);
                    continue;
                }
                sums.begin(alpha, start, spare);
                for (int node = start + 1; node < last; node++)
                    sums.cross<decltype(bytes)::value>(alpha, node, spare);
                const double *ending = batch.into.gather(alpha, last, spare[0]);
                log_z[i] = last > start ? log_sum(ending, batch.into.count(last)) : 0;
            }
        });
    });
}

/* Marginals of label pairs. `scaled` still lacks each pair's exponentiated transition. */
struct PairSums {
    static constexpr int MOST_WAITING = 24;
    Table<double> scaled;
    std::vector<double> exact;
    /* Full nodes wait to be added together, which spares the table most of its writes. */
    Table<double> rights;
    std::vector<double> lefts;
    int n_waiting = 0;

    explicit PairSums(int n) : scaled(n, n), rights(MOST_WAITING, n), lefts(n * MOST_WAITING) {}

    /* Adds factor * left[i] * right[k] for each arc i into the node and k out of it. */
    template <int W>
    INLINE void add(const Batch &batch, int node, const double *left, const double *right,
                    double factor, double *spare) {
        const int *rows = batch.into.labels_of(node);
        const int *columns = batch.out_of.labels_of(node);
        int n = batch.into.count(node), m = batch.out_of.count(node);
        if (batch.into.full[node] && batch.out_of.full[node]) {
            for (int i = 0; i < n; i++) lefts[i * MOST_WAITING + n_waiting] = factor * left[i];
            std::copy_n(right, m, rights.row(n_waiting++));
            if (n_waiting == MOST_WAITING) flush<W>(n, spare);
        } else if (m * ptrdiff_t(W) < scaled.width) {
            for (int i = 0; i < n; i++)
                for (int k = 0; k < m; k++) scaled.row(rows[i])[columns[k]] += factor * left[i] * right[k];
        } else {
            std::fill_n(spare, scaled.width, 0.0);
            for (int k = 0; k < m; k++) spare[columns[k]] += right[k];
            for (int i = 0; i < n; i++) add_row(rows[i], spare, factor * left[i]);
        }
    }

    template <int W> INLINE void flush(int n_labels, double *spare) {
        int in_order[MOST_WAITING];
        for (int k = 0; k < MOST_WAITING; k++) in_order[k] = k;
        for (int i = 0; n_waiting && i < n_labels; i++) {
            combine_blocks<Sum, 12, W>(spare, rights, 0, in_order, &lefts[i * MOST_WAITING], n_waiting);
            add_row(i, spare, 1);
        }
        n_waiting = 0;
    }

    INLINE void add_row(int label, const double *values, double factor) {
        double *row = scaled.row(label);
        SIMD
        for (ptrdiff_t j = 0; j < scaled.width; j++) row[j] += factor * values[j];
    }

    void add_exactly(const Batch &batch, int node, const double *alpha, const double *beta,
                     const double *transitions, double log_z, double factor) {
        const Side &into = batch.into, &out_of = batch.out_of;
        exact.resize(size_t(batch.n_labels) * batch.n_labels);
        for (int i = 0; i < into.count(node); i++)
            for (int k = 0; k < out_of.count(node); k++) {
                size_t cell = size_t(into.labels_of(node)[i]) * batch.n_labels + out_of.labels_of(node)[k];
                exact[cell] += factor * exp(alpha[into.arc(node, i)] + beta[out_of.arc(node, k)] - log_z + transitions[cell]);
            }
    }
};

/* Each position's marginals, shared out among the arcs that flowed into it. */
template <int W, class T>
static INLINE void chain_backward(const Batch &batch, const Sums &sums, int start, int last, const double *alpha,
                                  const double *inflow, double factor, T *marginals, PairSums *pairs,
                                  Scratch<double> &spare) {
    const Side &into = batch.into;
    const int n = batch.n_labels;
    double *onward = spare[0], *shares = spare[1];
    std::fill_n(onward, n, factor);
    for (int node = last; node > start; node--) {
        int arc = into.arc(node, 0);
        if (pairs && node < last) pairs->add<W>(batch, node, alpha + arc, shares, 1, spare[2]);
        SIMD
        for (int k = 0; k < n; k++) {
            double marginal = alpha[arc + k] * onward[k];
            marginals[arc + k] = marginal, shares[k] = marginal / inflow[arc + k];
        }
        if (node > start + 1) combine_blocks<Sum, 12, W>(onward, sums.table, 0, into.labels_of(node), shares, n);
    }
}

/* Marginals of arcs and, unless `pairs` is null, of label pairs; lattice i counts factors[i] times. */
template <class T>
static void sweep_backward(const Batch &batch, const T *scores, const double *transitions,
                           const double *alpha, const double *log_z, const double *factors,
                           T *marginals, double *pairs, int threads) {
    const Side &into = batch.into, &out_of = batch.out_of;
    Sums sums(batch, scores, transitions, false);
    std::vector<int> bounds = batch.shares();
    if (pairs && batch.n_labels > 1024) bounds = {0, batch.n_lattices}; /* Each share has a table. */
    std::vector<PairSums> parts(bounds.size() - 1, PairSums(pairs ? batch.n_labels : 0));
    std::unique_ptr<double[]> backward_sums(new double[sums.plain ? 0 : batch.n_arcs()]);
    double *beta = backward_sums.get();
    share_out(bounds.size() - 1, threads, [&](int share) {
        Scratch<double> spare(batch);
        widest([&](auto bytes) {
            constexpr int BYTES = decltype(bytes)::value;
            for (int i = bounds[share]; i < bounds[share + 1]; i++) {
                int start = batch.node_offsets[i], last = batch.node_offsets[i + 1] - 1;
                double total = log_z[i], factor = factors[i];
                if (sums.plain) {
                    chain_backward<BYTES / 8>(batch, sums, start, last, alpha, alpha + batch.n_arcs(), factor,
                                              marginals, pairs ? &parts[share] : nullptr, spare);
                    continue;
                }
                sums.begin(beta, last, spare);
                for (int node = last - 1; node > start; node--) {
                    double scale = sums.cross<BYTES>(beta, node, spare) + sums.shift - total;
                    if (!pairs) continue;
                    scale += scaled_exps(spare[2], into.gather(alpha, node, spare[1]), into.count(node));
                    if (scale < HUGE_LOG)
                        parts[share].add<BYTES / 8>(batch, node, spare[2], spare[0], factor * exp(scale), spare[3]);
                    else
                        parts[share].add_exactly(batch, node, alpha, beta, transitions, total, factor);
                }
                for (int node = start; node < last; node++) {
                    const double *own = out_of.gather(sums.scores, node, spare[0]);
                    const double *before = out_of.gather(alpha, node, spare[1]);
                    const double *after = out_of.gather(beta, node, spare[2]);
                    out_of.fill(marginals, node, [=](int k) {
                        double log_share = before[k] + after[k] - larger(own[k], -1e308) - total;
                        return factor * vector_exp(log_share);
                    });
                }
            }
            parts[share].flush<BYTES / 8>(batch.n_labels, spare[3]);
        });
    });
    for (size_t part = 0; pairs && part < parts.size(); part++)
        for (ptrdiff_t i = 0, n = batch.n_labels, width = sums.table.width; i < n; i++)
            for (ptrdiff_t j = 0; j < n; j++) {
                const PairSums &own = parts[part];
                pairs[i * n + j] += own.scaled.cells.data()[i * width + j] * sums.table.cells.data()[j * width + i];
                if (!own.exact.empty()) pairs[i * n + j] += own.exact[i * n + j];
            }
}
