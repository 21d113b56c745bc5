"""Fuzzy search in a list of byte strings, and a weighted edit distance.

`Index` keeps the strings sorted by length, each with a 64-bit mask of the letters that it holds
once and twice. An edit changes at most one bit each way, so a scan of the masks discards nearly
all strings; the rest get the bit-parallel distance of Hyyrö, "A Bit-Vector Algorithm for
Computing Levenshtein and Damerau Edit Distances".

`Channel` is the model of Brill and Moore, "An Improved Error Model for Noisy Channel Spelling
Correction": the cheapest way to cut two strings into pairs of short substrings.
"""

from cython.operator cimport dereference
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

import numpy as np

cdef extern from "vector.h" nogil:
    int close_masks(int* out, const uint64_t* masks, int first, int last, uint64_t mask, int limit)

cdef enum:
    LONGEST = 48
    SPAN = 4  # Bytes on each side of a rule, so that a side packs into 32 bits.

LONGEST_STRING = LONGEST
LONGEST_SIDE = SPAN


cdef uint64_t letter_mask(const string& text) noexcept nogil:
    cdef uint64_t mask = 0, bit
    cdef size_t i
    for i in range(text.size()):
        bit = <uint64_t>1 << (text[i] & 31)
        mask |= bit << 32 if mask & bit else bit
    return mask


cdef int distance(const uint64_t* places, int length, const string& other) noexcept nogil:
    cdef uint64_t up = ~<uint64_t>0, down = 0, zero = 0, previous = 0, match, right, left
    cdef uint64_t last = <uint64_t>1 << (length - 1)
    cdef int result = length
    cdef size_t i
    for i in range(other.size()):
        match = places[<unsigned char>other[i]]
        zero = (((~zero & match) << 1) & previous) | (((match & up) + up) ^ up) | match | down
        right = down | ~(zero | up)
        left = zero & up
        result += (right & last != 0) - (left & last != 0)
        right = right << 1 | 1
        up = left << 1 | ~(zero | right)
        down = right & zero
        previous = match
    return result


cdef class Index:
    cdef vector[string] strings
    cdef vector[uint64_t] masks
    cdef vector[int] ids, first_of_length

    def __cinit__(self, list strings):
        lengths = np.fromiter(map(len, strings), np.intp, len(strings))
        cdef const Py_ssize_t[::1] order = np.argsort(lengths, kind="stable")
        cdef Py_ssize_t i
        for i in range(order.shape[0]):
            self.strings.push_back(<bytes?>strings[order[i]])
            self.masks.push_back(letter_mask(self.strings.back()))
            self.ids.push_back(order[i])
        self.first_of_length = np.searchsorted(lengths[order], np.arange(LONGEST + 2)).tolist()

    def near(self, bytes query, int limit):
        """Positions of the strings within `limit` edits (a swap is one), and their distances."""
        cdef string text = query
        cdef int length = min(text.size(), <size_t>LONGEST + 1), first, last, n, k, edits
        cdef vector[int] close, ids, distances
        cdef uint64_t places[256]
        if 0 < length <= LONGEST and 0 <= limit <= LONGEST:
            with nogil:
                memset(places, 0, sizeof(places))
                for k in range(length):
                    places[<unsigned char>text[k]] |= <uint64_t>1 << k
                first = self.first_of_length[max(length - limit, 0)]
                last = self.first_of_length[min(length + limit, <int>LONGEST) + 1]
                close.resize(last - first)
                n = close_masks(close.data(), self.masks.data(), first, last, letter_mask(text), limit)
                for k in range(n):
                    edits = distance(places, length, self.strings[close[k]])
                    if edits <= limit:
                        ids.push_back(self.ids[close[k]])
                        distances.push_back(edits)
        return as_array(ids), as_array(distances)


cdef object as_array(vector[int]& values):
    result = np.empty(values.size(), np.intc)
    cdef int[::1] view = result
    cdef size_t i
    for i in range(values.size()):
        view[i] = values[i]
    return result


cdef uint32_t pack(const string& text, int start, int end) noexcept nogil:
    cdef uint32_t key = 0
    cdef int i
    for i in range(start, end):
        key = key << 8 | <unsigned char>text[i]
    return key


cdef struct Rule:
    uint32_t meant
    uint32_t letters
    int length
    float cost


cdef class Channel:
    cdef unordered_map[uint32_t, vector[Rule]] by_typed
    cdef float unseen

    def __cinit__(self, rules, float unseen):
        """`rules` are (meant, typed, cost). Any other single edit or swap costs `unseen`."""
        cdef string meant, typed
        cdef float cost
        self.unseen = unseen
        for meant, typed, cost in rules:
            if meant.size() > SPAN or typed.size() > SPAN or meant == typed:
                raise ValueError(f"a rule's sides must differ, and hold at most {SPAN} bytes each")
            self.by_typed[pack(typed, 0, typed.size())].push_back(
                Rule(pack(meant, 0, meant.size()), <uint32_t>letter_mask(meant), meant.size(), cost))

    def costs(self, bytes typed, list meant):
        """The cost of typing `typed` for each string of `meant`; infinite for overlong ones."""
        cdef string text = typed
        cdef vector[string] words = meant
        result = np.full(words.size(), np.inf, np.float32)
        cdef float[::1] out = result
        cdef size_t k
        if text.size() <= LONGEST:
            with nogil:
                for k in range(words.size()):
                    if words[k].size() <= LONGEST:
                        out[k] = self.cost(text, words[k])
        return result

    cdef float cost(self, const string& typed, const string& meant) noexcept nogil:
        cdef float table[LONGEST + 1][LONGEST + 1]
        cdef uint32_t sides[SPAN + 1][LONGEST + 1]
        cdef int n = typed.size(), m = meant.size(), i, j, size
        cdef uint32_t absent = ~<uint32_t>letter_mask(meant)
        cdef vector[Rule] deletions
        cdef Rule rule
        cdef float best
        cdef unordered_map[uint32_t, vector[Rule]].iterator found
        for size in range(SPAN + 1):
            for j in range(size, m + 1):
                sides[size][j] = pack(meant, j - size, j)
        for i in range(n + 1):
            for j in range(m + 1):
                best = 0 if i == 0 and j == 0 else 1e9
                if i:
                    best = min(best, table[i - 1][j] + self.unseen)
                if i and j:
                    best = min(best, table[i - 1][j - 1] + (0 if typed[i - 1] == meant[j - 1] else self.unseen))
                if i > 1 and j > 1 and typed[i - 1] == meant[j - 2] and typed[i - 2] == meant[j - 1]:
                    best = min(best, table[i - 2][j - 2] + self.unseen)
                table[i][j] = best
            for size in range(1, min(i, <int>SPAN) + 1):
                found = self.by_typed.find(pack(typed, i - size, i))
                if found == self.by_typed.end():
                    continue
                for rule in dereference(found).second:
                    if rule.letters & absent:
                        continue
                    for j in range(rule.length, m + 1):
                        if sides[rule.length][j] == rule.meant:
                            table[i][j] = min(table[i][j], table[i - size][j - rule.length] + rule.cost)
            # Letters left out stay in this row, so they go last and from left to right.
            if i == 0 and self.by_typed.count(0):
                for rule in dereference(self.by_typed.find(0)).second:
                    if not rule.letters & absent:
                        deletions.push_back(rule)
            for j in range(1, m + 1):
                table[i][j] = min(table[i][j], table[i][j - 1] + self.unseen)
                for rule in deletions:
                    if rule.length <= j and sides[rule.length][j] == rule.meant:
                        table[i][j] = min(table[i][j], table[i][j - rule.length] + rule.cost)
        return table[n][m]
