"""Exact and fuzzy search in a list of strings, and a weighted edit distance.

`Strings` is one UTF-8 buffer and an open hash table of positions in it, so that a third of a
million words need no Python object each.

`Index` keeps the strings sorted by length, each with a 64-bit mask of the letters that it holds
once and twice. An edit changes at most one bit each way, so a scan of the masks discards nearly
all strings; the rest get the bit-parallel distance of Hyyrö, "A Bit-Vector Algorithm for
Computing Levenshtein and Damerau Edit Distances".

`Channel` is the model of Brill and Moore, "An Improved Error Model for Noisy Channel Spelling
Correction": the cheapest way to cut two strings into pairs of short substrings.
"""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from cython cimport final
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcmp, memset
from libcpp.algorithm cimport lower_bound, partial_sort
from libcpp.pair cimport pair
from libcpp.string cimport string
from libcpp.vector cimport vector

import numpy as np

cdef extern from "masks.h" nogil:
    const int MASK_BLOCK
    int close_masks(int* out, const uint64_t* masks, int first, int last, uint64_t mask, int lacking, int extra)
    void distances(int* out, const uint64_t* places, int length, const char* strings, int size, int first,
                   const int* rows, int n)

cdef enum:
    LONGEST = 48
    SPAN = 4  # Bytes on each side of a rule, so that a side packs into an integer.

cdef float NEVER = 1e9

LONGEST_STRING = LONGEST
LONGEST_SIDE = SPAN


cdef inline uint64_t scramble(uint64_t key) noexcept nogil:
    return key * 0x9E3779B97F4A7C15ULL


cdef string encoded(str text):
    """A lone surrogate gives bytes that no other string has."""
    cdef Py_ssize_t size
    cdef const char* start
    try:
        start = PyUnicode_AsUTF8AndSize(text, &size)
    except UnicodeEncodeError:
        return <bytes>text.encode("utf-8", "surrogatepass")
    return string(start, size)


@final
cdef class Strings:
    cdef string text
    cdef vector[uint32_t] starts
    cdef vector[int] slots
    cdef int shift

    def __cinit__(self, bytes lines not None):
        """Each string is ended by a line feed."""
        if len(lines) >= 1 << 30:
            raise ValueError("the strings must hold under 2**30 bytes")
        self.text = lines
        cdef size_t i, n
        self.starts.push_back(0)
        for i in range(self.text.size()):
            if self.text[i] == 10:
                self.starts.push_back(i + 1)
        n = self.starts.size() - 1
        self.shift = 64 - max(2 * <object>n, 1).bit_length()
        self.slots.assign(<size_t>1 << 64 - self.shift, -1)
        for i in range(n):
            self.slots[self.slot(self.text.data() + self.starts[i], self.starts[i + 1] - self.starts[i] - 1)] = i

    cdef size_t slot(self, const char* start, size_t size) noexcept nogil:
        """The slot that holds the string's position, or the free one where it would stand."""
        cdef uint64_t key = 0
        cdef size_t i
        cdef int row
        for i in range(size):
            key = key * 131 + <unsigned char>start[i]
        i = scramble(key) >> self.shift
        while True:
            row = self.slots[i]
            if row < 0 or (self.starts[row + 1] - self.starts[row] - 1 == size
                           and not memcmp(self.text.data() + self.starts[row], start, size)):
                return i
            i = (i + 1) & (self.slots.size() - 1)

    cdef inline int position(self, const char* start, size_t size) noexcept nogil:
        return self.slots[self.slot(start, size)]

    def __len__(self):
        return self.starts.size() - 1

    def __getitem__(self, Py_ssize_t row):
        if not 0 <= row < <Py_ssize_t>self.starts.size() - 1:
            raise IndexError(f"no string {row}")
        return self.text.data()[self.starts[row]:self.starts[row + 1] - 1].decode("utf-8")

    def find(self, str text not None):
        """Its position, or -1."""
        cdef string key = encoded(text)
        return self.position(key.data(), key.size())

    def find_all(self, list texts not None):
        """The position of each, or -1."""
        result = np.empty(len(texts), np.int64)
        cdef int64_t[::1] out = result
        cdef Py_ssize_t i
        cdef string key
        for i in range(out.shape[0]):
            key = encoded(texts[i])
            out[i] = self.position(key.data(), key.size())
        return result

    def cuts(self, str text not None, int n):
        """The places at which `text` parts into two of the first `n` strings."""
        cdef string key = encoded(text)
        cdef size_t i, place = 0
        result = []
        for i in range(1, key.size()):
            if key[i] & 0xC0 != 0x80:
                place += 1
                if 0 <= self.position(key.data(), i) < n and 0 <= self.position(key.data() + i, key.size() - i) < n:
                    result.append(place)
        return result

    def find_runs(self, list parts not None, const int64_t[:, ::1] runs, str between not None):
        """The position, or -1, of the string that joins the parts which each row of `runs` numbers."""
        cdef vector[string] words
        cdef string key, joint = encoded(between)
        cdef Py_ssize_t i, k
        for part in parts:
            words.push_back(encoded(part))
        numbers = np.asarray(runs)
        if numbers.size and not 0 <= numbers.min() <= numbers.max() < len(parts):
            raise ValueError("a run numbers a part that is not there")
        result = np.empty(runs.shape[0], np.int64)
        cdef int64_t[::1] out = result
        with nogil:
            for i in range(runs.shape[0]):
                key.clear()
                for k in range(runs.shape[1]):
                    if k:
                        key.append(joint)
                    key.append(words[runs[i, k]])
                out[i] = self.position(key.data(), key.size())
        return result


cdef uint64_t letter_mask(const string& text) noexcept nogil:
    cdef uint64_t mask = 0, bit
    cdef size_t i
    for i in range(text.size()):
        bit = <uint64_t>1 << (text[i] & 31)
        mask |= bit << 32 if mask & bit else bit
    return mask


@final
cdef class Index:
    cdef vector[string] of_length  # The strings of each length, end to end.
    cdef vector[uint64_t] masks
    cdef vector[int] ids, first_of_length

    def __cinit__(self, list strings not None):
        lengths = np.fromiter(map(len, strings), np.intp, len(strings)).clip(max=LONGEST + 1).astype(np.uint8)
        cdef const Py_ssize_t[::1] order = np.argsort(lengths, kind="stable")
        cdef Py_ssize_t i
        cdef string text
        self.first_of_length = np.searchsorted(lengths[order], np.arange(LONGEST + 2)).tolist()
        self.of_length.resize(LONGEST + 1)
        for i in range(self.first_of_length[LONGEST + 1]):
            text = <bytes?>strings[order[i]]
            self.of_length[text.size()].append(text)
            self.masks.push_back(letter_mask(text))
            self.ids.push_back(order[i])
        self.masks.resize(self.masks.size() + MASK_BLOCK)

    cdef int search(self, const string& text, int limit, int n, vector[pair[int, int]]& found) except -1 nogil:
        """Append the position and distance of each near string among the first `n`."""
        cdef int length = min(text.size(), <size_t>LONGEST + 1), size, first, last, start, k, n_close
        cdef int close[1024]
        cdef int edits[1024]
        cdef uint64_t places[256]
        cdef uint64_t mask = letter_mask(text)
        if not (0 < length <= LONGEST and 0 <= limit <= LONGEST):
            return 0
        memset(places, 0, sizeof(places))
        for k in range(length):
            places[<unsigned char>text[k]] |= <uint64_t>1 << k
        for size in range(max(length - limit, 0), min(length + limit, <int>LONGEST) + 1):
            first, last = self.first_of_length[size], self.first_of_length[size + 1]
            last = lower_bound(self.ids.begin() + first, self.ids.begin() + last, n) - self.ids.begin()
            for start in range(first, last, 1024):
                # The edits that change the length cannot also change a bit the other way.
                n_close = close_masks(close, self.masks.data(), start, min(start + 1024, last), mask,
                                      limit - max(size - length, 0), limit - max(length - size, 0))
                distances(edits, places, length, self.of_length[size].data(), size, first, close, n_close)
                for k in range(n_close):
                    if edits[k] <= limit:
                        found.push_back(pair[int, int](self.ids[close[k]], edits[k]))
        return 0

    def near(self, bytes query not None, int limit):
        """Positions of the strings within `limit` edits (a swap is one), and their distances."""
        cdef vector[pair[int, int]] found
        self.search(query, limit, INT_MAX, found)
        columns = np.array(found, np.intc).reshape(-1, 2).T
        return columns[0], columns[1]


cdef struct Search:
    int first_limit, second_limit, among, n
    bint strict


def best_near(Index first not None, double first_cost, Index second not None, double second_cost,
              const double[::1] priors, list searches not None):
    """For each search, the best positions that are near in either index, by their prior less the
    cost of each edit. A distance past its limit counts as one more.

    A search is (first query, its limit, second query, its limit, among, strict, n): it gives `n`
    of the first `among` positions. If `strict`, they are exactly one edit away in the first index.
    """
    cdef vector[string] ones, others
    cdef vector[Search] listed
    cdef Search search
    for one, first_limit, other, second_limit, among, strict, n in searches:
        ones.push_back(<bytes?>one)
        others.push_back(<bytes?>other)
        listed.push_back(Search(first_limit, second_limit, min(among, priors.shape[0]), max(n, 0), strict))
    cdef vector[vector[int]] result = vector[vector[int]](listed.size())
    cdef vector[int8_t] spelt = vector[int8_t](priors.shape[0], -1)  # Distances in the first index.
    cdef vector[pair[int, int]] near, alike
    cdef vector[pair[double, int]] ranked
    cdef pair[int, int] hit
    cdef size_t i, k, size
    cdef int edits
    with nogil:
        for k in range(listed.size()):
            search = listed[k]
            near.clear()
            alike.clear()
            ranked.clear()
            first.search(ones[k], search.first_limit, search.among, near)
            second.search(others[k], search.second_limit, search.among, alike)
            for hit in near:
                spelt[hit.first] = hit.second
            for hit in alike:
                edits = spelt[hit.first] if spelt[hit.first] >= 0 else search.first_limit + 1
                spelt[hit.first] = -1
                if edits == 1 or not search.strict:
                    ranked.push_back(pair[double, int](
                        -(priors[hit.first] - first_cost * edits - second_cost * hit.second), hit.first))
            for hit in near:
                if spelt[hit.first] >= 0 and (hit.second == 1 or not search.strict):
                    ranked.push_back(pair[double, int](
                        -(priors[hit.first] - first_cost * hit.second - second_cost * (search.second_limit + 1)),
                        hit.first))
                spelt[hit.first] = -1
            size = min(<size_t>search.n, ranked.size())
            partial_sort(ranked.begin(), ranked.begin() + size, ranked.end())
            for i in range(size):
                result[k].push_back(ranked[i].second)
    return result


cdef inline uint64_t pack(const string& text, int start, int end) noexcept nogil:
    cdef uint64_t key = 1
    cdef int i
    for i in range(start, end):
        key = key << 8 | <unsigned char>text[i]
    return key


cdef struct Rule:
    int meant
    float cost


cdef struct Use:
    # A rule whose typed side is the `size` bytes before `end` of the word at hand.
    int next  # The next use with the same meant side, or -1.
    short end, size
    float cost


@final
cdef class Channel:
    # Sides are numbered through an open hash table. The empty side is number 0.
    cdef vector[pair[uint64_t, int]] numbers
    cdef vector[vector[Rule]] by_typed
    cdef vector[float] omissions  # For each side, the cost of leaving it out.
    cdef int shift
    cdef float unseen

    def __cinit__(self, rules, float unseen):
        """`rules` are (meant, typed, cost). Any other single edit or swap costs `unseen`."""
        cdef string meant, typed
        cdef float cost
        cdef int left, right
        listed = list(rules)
        self.unseen, self.shift = unseen, 64 - (2 * len(listed) + 2).bit_length()
        self.numbers.assign(<size_t>1 << 64 - self.shift, pair[uint64_t, int](0, -1))
        self.enter(b"")
        for meant, typed, cost in listed:
            if meant.size() > SPAN or typed.size() > SPAN or meant == typed:
                raise ValueError(f"a rule's sides must differ, and hold at most {SPAN} bytes each")
            left, right = self.enter(meant), self.enter(typed)
            if right:
                self.by_typed[right].push_back(Rule(left, cost))
            else:
                self.omissions[left] = min(self.omissions[left], cost)

    cdef inline size_t slot(self, uint64_t key) noexcept nogil:
        cdef size_t i = scramble(key) >> self.shift
        while self.numbers[i].first and self.numbers[i].first != key:
            i = (i + 1) & (self.numbers.size() - 1)
        return i

    cdef int enter(self, const string& side) except -1:
        cdef uint64_t key = pack(side, 0, side.size())
        cdef size_t i = self.slot(key)
        if not self.numbers[i].first:
            self.numbers[i] = pair[uint64_t, int](key, self.by_typed.size())
            self.by_typed.resize(self.by_typed.size() + 1)
            self.omissions.push_back(NEVER)
        return self.numbers[i].second

    cdef inline int number(self, const string& text, int start, int end) noexcept nogil:
        return self.numbers[self.slot(pack(text, start, end))].second

    def prices(self, list typed not None, list meant not None, str before not None, str after not None):
        """The cost of typing each string of `typed` for each string of its list in `meant`, end to
        end; infinite for overlong ones. All are read with `before` and `after` around them."""
        cdef string opening = encoded(before), closing = encoded(after)
        cdef vector[string] texts, words
        cdef vector[size_t] starts = [0]
        for text, own in zip(typed, meant, strict=True):
            texts.push_back(opening + encoded(text) + closing)
            for word in own:
                words.push_back(opening + encoded(word) + closing)
            starts.push_back(words.size())
        result = np.full(words.size(), INFINITY, np.float32)
        cdef float[::1] out = result
        cdef vector[int] first_use = vector[int](self.by_typed.size(), -1)  # For each meant side.
        cdef vector[Use] uses
        cdef size_t i, k
        with nogil:
            for i in range(texts.size()):
                if starts[i] == starts[i + 1] or texts[i].size() > LONGEST:
                    continue
                self.list_uses(texts[i], first_use.data(), uses)
                for k in range(starts[i], starts[i + 1]):
                    if words[k].size() <= LONGEST:
                        out[k] = self.cost(texts[i], words[k], first_use.data(), uses.data())
                first_use.assign(first_use.size(), -1)
                uses.clear()
        return result

    cdef int list_uses(self, const string& text, int* first_use, vector[Use]& uses) except -1 nogil:
        cdef Rule* rule
        cdef int end, size, side
        cdef size_t k
        # From the end, so that each list runs from the start.
        for end in range(text.size(), 0, -1):
            for size in range(1, min(end, <int>SPAN) + 1):
                side = self.number(text, end - size, end)
                for k in range(self.by_typed[side].size() if side > 0 else 0):
                    rule = &self.by_typed[side][k]
                    uses.push_back(Use(first_use[rule.meant], end, size, rule.cost))
                    first_use[rule.meant] = uses.size() - 1
        return 0

    cdef float cost(self, const string& typed, const string& meant, const int* first_use,
                    const Use* uses) noexcept nogil:
        cdef float table[LONGEST + 1][LONGEST + 1]  # For bytes meant, and bytes typed.
        cdef int n = typed.size(), m = meant.size(), i, j, size, side, k
        cdef float unseen = self.unseen
        cdef float* row
        cdef const float* before
        for j in range(m + 1):
            row, before = table[j], table[j - 1 if j else 0]
            row[0] = before[0] + unseen if j else 0
            for i in range(1, n + 1):
                if not j:
                    row[i] = NEVER
                    continue
                row[i] = min(before[i] + unseen, before[i - 1] + (0 if typed[i - 1] == meant[j - 1] else unseen))
                if i > 1 and j > 1 and typed[i - 1] == meant[j - 2] and typed[i - 2] == meant[j - 1]:
                    row[i] = min(row[i], table[j - 2][i - 2] + unseen)
            for size in range(1, min(j, <int>SPAN) + 1):
                side, before = self.number(meant, j - size, j), table[j - size]
                if side < 0:
                    continue
                for i in range(n + 1 if self.omissions[side] < NEVER else 0):
                    row[i] = min(row[i], before[i] + self.omissions[side])
                k = first_use[side]
                while k >= 0:
                    row[uses[k].end] = min(row[uses[k].end], before[uses[k].end - uses[k].size] + uses[k].cost)
                    k = uses[k].next
            # Letters put in stay in this row, so they go last and from left to right.
            k = first_use[0]
            for i in range(1, n + 1):
                row[i] = min(row[i], row[i - 1] + unseen)
                while k >= 0 and uses[k].end == i:
                    row[i] = min(row[i], row[i - uses[k].size] + uses[k].cost)
                    k = uses[k].next
        return table[m][n]
